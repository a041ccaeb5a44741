#define INSTRUCTION_SET baseline
#include "kernels.h"
