/* Prints the kernels that the library chooses. */
#include <stdio.h>
#include <wheeler.h>

int main(void) { return puts(wg_cpu_path()) < 0; }
