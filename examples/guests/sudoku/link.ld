/* The stack comes first, so that it overflows into a fault and not into data. */

ENTRY(_start)

PHDRS {
    code PT_LOAD FLAGS(5);
    data PT_LOAD FLAGS(6);
    tls PT_TLS;
}

SECTIONS {
    . = 0x00200000;
    __stack_top = .;

    .text : { *(.text.start) *(.text .text.*) } :code

    .rodata : ALIGN(16) { *(.rodata .rodata.* .srodata .srodata.*) } :data
    .data : {
        *(.data .data.*)
        __global_pointer$ = . + 0x800;
        *(.sdata .sdata.*)
    }

    /* The only thread uses these in place. The C library keeps errno here. */
    .tdata : ALIGN(16) { *(.tdata .tdata.*) } :data :tls
    .tbss : { *(.tbss .tbss.*) } :data :tls
    __tls_start = SIZEOF(.tdata) ? ADDR(.tdata) : ADDR(.tbss);
    . = ADDR(.tbss) + SIZEOF(.tbss);

    .bss . : { *(.sbss .sbss.* .bss .bss.* COMMON) } :data

    /* malloc may take the rest of the 512 MiB. */
    __heap_start = ALIGN(16);
    __heap_end = 0x20000000;

    /* Nothing would run them. */
    .init_array : { KEEP(*(.preinit_array .init_array .init_array.*)) }
    ASSERT(SIZEOF(.init_array) == 0, "start.S does not call constructors")
}
