/* The custom instructions. Each pointer to words must be a multiple of 4. */

#ifndef GUEST_H
#define GUEST_H

#include <stddef.h>
#include <stdint.h>

/* The most that one hint_buffer takes. */
#define MAX_HINT_WORDS 1023

/* Replaces the hints by the next item of input: its length in bytes, then its words. */
static inline void hint_input(void) {
    __asm__ volatile(".insn i CUSTOM_0, 3, x0, x0, 0");
}

/* Replaces the hints by random words. The prover may choose them. */
static inline void hint_random(size_t words) {
    __asm__ volatile(".insn i CUSTOM_0, 3, %0, x0, 2" : : "r"(words));
}

static inline uint32_t hint_word(void) {
    uint32_t word = 0;
    __asm__ volatile(".insn i CUSTOM_0, 1, %0, x0, 0" : : "r"(&word) : "memory");
    return word;
}

/* Stores the next 1 to MAX_HINT_WORDS hints. */
static inline void hint_buffer(uint32_t *words, size_t count) {
    __asm__ volatile(".insn i CUSTOM_0, 1, %0, %1, 1" : : "r"(words), "r"(count) : "memory");
}

static inline void print(const char *text, size_t length) {
    __asm__ volatile(".insn i CUSTOM_0, 3, %0, %1, 1" : : "r"(text), "r"(length) : "memory");
}

/* Sets a word of the output. */
static inline void reveal(size_t index, uint32_t word) {
    __asm__ volatile(".insn i CUSTOM_0, 2, %0, %1, 0" : : "r"(4 * index), "r"(word));
}

/* An instruction on memory, whose three registers are only read. */
#define ON_MEMORY(funct3, funct7, rd, rs1, rs2)                                                    \
    __asm__ volatile(".insn r CUSTOM_0, " #funct3 ", " #funct7 ", %0, %1, %2"                      \
                     :                                                                             \
                     : "r"(rd), "r"(rs1), "r"(rs2)                                                 \
                     : "memory")

/* The block holds 64 bytes in the order of the message. */
static inline void sha256_compress(uint32_t state[8], const uint32_t block[16]) {
    ON_MEMORY(4, 2, state, state, block);
}

/* XORs up to 136 bytes, a multiple of 4, into the state. */
static inline void keccak_absorb(uint32_t state[50], const uint32_t *input, size_t bytes) {
    ON_MEMORY(4, 1, state, input, bytes);
}

static inline void keccak_permute(uint32_t state[50]) {
    __asm__ volatile(".insn r CUSTOM_0, 4, 0, %0, x0, x0" : : "r"(state) : "memory");
}

/* Integers of 256 bits are eight words, the lowest first. */
#define DEFINE_U256(name, funct7)                                                                  \
    static inline void name(uint32_t result[8], const uint32_t x[8], const uint32_t y[8]) {        \
        ON_MEMORY(5, funct7, result, x, y);                                                        \
    }

DEFINE_U256(add256, 0)
DEFINE_U256(sub256, 1)
DEFINE_U256(xor256, 2)
DEFINE_U256(or256, 3)
DEFINE_U256(and256, 4)
DEFINE_U256(sll256, 5)
DEFINE_U256(srl256, 6)
DEFINE_U256(sra256, 7)
DEFINE_U256(slt256, 8)
DEFINE_U256(sltu256, 9)
DEFINE_U256(mul256, 10)

#endif
