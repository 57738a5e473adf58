# both aarch64 and i686

source scripts/aarch64.sh
source scripts/i686.sh
