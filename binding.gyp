# For node-gyp in a checkout. The package leaves this file out: npm compiles any package with a binding.gyp at its root
# when it installs from a lock file, whatever "gypfile" says.
{
  'includes': ['native/binding.gyp'],
}
