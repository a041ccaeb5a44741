# The native back end, for node-gyp. CMakeLists.txt builds the same sources with cmake-js.
{
  'variables': {
    'common_flags': ['-O3', '-ffp-contract=fast', '-fno-math-errno', '-Wno-psabi'],
    'avx2_flags': ['-mavx2', '-mfma'],
    'avx512_flags': ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mfma'],
  },
  'target_defaults': {
    'cflags_cc': ['<@(common_flags)', '-fvisibility=hidden'],
    # Node's own builds keep the frame pointer, at the cost of a register.
    'cflags!': ['-fno-omit-frame-pointer'],
    'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['<@(common_flags)', '-fvisibility=hidden']},
    # The kernels are written in the vector extensions of GCC and Clang, which Microsoft's own compiler lacks.
    'msbuild_toolset': 'ClangCL',
    'msvs_settings': {
      'VCCLCompilerTool': {'AdditionalOptions': ['/clang:-O3', '/clang:-ffp-contract=fast', '-Wno-psabi']},
    },
  },
  'targets': [
    {
      'target_name': 'shockmesh',
      'sources': ['kernels-baseline.cpp', 'addon.cpp', 'generated/fingerprint.cpp'],
      'include_dirs': ['generated/node-addon-api'],
      'defines': ['NAPI_VERSION=8', 'NAPI_CPP_EXCEPTIONS'],
      'defines!': ['_HAS_EXCEPTIONS=0'],
      'cflags_cc!': ['-fno-exceptions'],
      'xcode_settings': {'GCC_ENABLE_CPP_EXCEPTIONS': 'YES'},
      'msvs_settings': {'VCCLCompilerTool': {'ExceptionHandling': 1}},
      'conditions': [['target_arch=="x64"', {'dependencies': ['avx2', 'avx512']}]],
    },
  ],
  'conditions': [
    ['target_arch=="x64"', {
      'targets': [
        {
          'target_name': 'avx2',
          'type': 'static_library',
          'sources': ['kernels-avx2.cpp'],
          'win_delay_load_hook': 'false',
          'cflags_cc': ['<@(avx2_flags)'],
          'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['<@(avx2_flags)']},
          'msvs_settings': {'VCCLCompilerTool': {'AdditionalOptions': ['<@(avx2_flags)']}},
        },
        {
          'target_name': 'avx512',
          'type': 'static_library',
          'sources': ['kernels-avx512.cpp'],
          'win_delay_load_hook': 'false',
          'cflags_cc': ['<@(avx512_flags)'],
          'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['<@(avx512_flags)']},
          'msvs_settings': {'VCCLCompilerTool': {'AdditionalOptions': ['<@(avx512_flags)']}},
        },
      ],
    }],
  ],
}
