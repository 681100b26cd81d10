/* Sets up the registers, runs main, and terminates. Memory already holds the data, and zeros. */

    .section .text.start, "ax"
    .globl _start
_start:
    /* Otherwise the linker would compute gp from gp. */
    .option push
    .option norelax
    la gp, __global_pointer$
    .option pop
    la sp, __stack_top
    la tp, __tls_start
    call main

    /* The C library's exit and abort end here too. */
    .globl _exit
_exit:
    /* The exit code is a part of the instruction, so every failure has the code 1. */
    bnez a0, 1f
    .insn i CUSTOM_0, 0, x0, x0, 0
1:  .insn i CUSTOM_0, 0, x0, x0, 1
