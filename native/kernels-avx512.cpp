#define INSTRUCTION_SET avx512
#include "kernels.h"
