CC = riscv64-unknown-elf-gcc
MACHINE = -march=rv32im -mabi=ilp32 --specs=picolibc.specs
CFLAGS = -std=c17 -ffreestanding -O2 -g -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror

sudoku.elf: start.S main.c guest.h link.ld
	$(CC) $(MACHINE) $(CFLAGS) -nostartfiles -T link.ld -o $@ start.S main.c
