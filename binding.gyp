# The native back end, for node-gyp. CMakeLists.txt builds the same sources with cmake-js.
{
  'target_defaults': {
    'cflags_cc': ['-O3', '-ffp-contract=fast', '-fno-math-errno', '-fvisibility=hidden', '-Wno-psabi'],
    'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['-O3', '-ffp-contract=fast', '-fno-math-errno']},
  },
  'targets': [
    {
      'target_name': 'shockmesh',
      'sources': ['native/addon.cpp', 'native/kernels-baseline.cpp'],
      'include_dirs': ["<!(node -p \"require('node-addon-api').include_dir\")"],
      'defines': ['NAPI_VERSION=8', 'NAPI_CPP_EXCEPTIONS'],
      'cflags_cc!': ['-fno-exceptions'],
      'xcode_settings': {'GCC_ENABLE_CPP_EXCEPTIONS': 'YES'},
      'conditions': [['target_arch=="x64"', {'dependencies': ['avx2', 'avx512']}]],
    },
  ],
  'conditions': [
    ['target_arch=="x64"', {
      'targets': [
        {
          'target_name': 'avx2',
          'type': 'static_library',
          'sources': ['native/kernels-avx2.cpp'],
          'cflags_cc': ['-mavx2', '-mfma'],
          'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['-mavx2', '-mfma']},
        },
        {
          'target_name': 'avx512',
          'type': 'static_library',
          'sources': ['native/kernels-avx512.cpp'],
          'cflags_cc': ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mfma'],
          'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mfma']},
        },
      ],
    }],
  ],
}
