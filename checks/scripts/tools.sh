# installs the Debian packages that .ci/run needs, so that no two checks do so at once

needs acl strace valgrind
use_cross_compiler
