/* Proves that a sudoku has a solution, and reveals the SHA-256 of the puzzle.
 *
 * The input is the puzzle and the solution. Each is 81 characters, row by row, with a dot for an
 * empty cell. */

#include <stdbool.h>

#include "guest.h"

#define CELLS 81

/* Prints why the run has no proof, and gives the exit code. */
#define FAIL(message) (print(message "\n", sizeof(message)), 1)

/* It has room for the padding of SHA-256. */
typedef union {
    uint8_t cells[128];
    uint32_t words[32];
} Grid;

/* The prover chooses the hints, so the bytes after the last cell may be anything. */
static bool read_grid(Grid *grid) {
    hint_input();
    if (hint_word() != CELLS) {
        return false;
    }
    hint_buffer(grid->words, (CELLS + 3) / 4);
    return true;
}

static bool keeps_the_clues(const Grid *solution, const Grid *puzzle) {
    for (size_t cell = 0; cell < CELLS; cell++) {
        if (puzzle->cells[cell] != '.' && puzzle->cells[cell] != solution->cells[cell]) {
            return false;
        }
    }
    return true;
}

static bool follows_the_rules(const Grid *solution) {
    /* For each digit, a bit for each row, column and box that has it. */
    uint32_t taken[9];
    for (size_t digit = 0; digit < 9; digit++) {
        taken[digit] = 0;
    }
    for (size_t cell = 0; cell < CELLS; cell++) {
        const size_t row = cell / 9, column = cell % 9, box = row / 3 * 3 + column / 3;
        const uint32_t places = 1u << row | 1u << (9 + column) | 1u << (18 + box);
        const uint32_t digit = (uint32_t)solution->cells[cell] - '1';
        if (digit >= 9 || (taken[digit] & places) != 0) {
            return false;
        }
        taken[digit] |= places;
    }
    return true;
}

static uint32_t swap_bytes(uint32_t word) {
    return word << 24 | (word & 0xff00) << 8 | (word >> 8 & 0xff00) | word >> 24;
}

static void reveal_sha256(Grid *grid) {
    uint32_t state[8] = {0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a,
                         0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19};
    /* The padding overwrites what the prover put after the last cell. */
    grid->words[CELLS / 4] = grid->cells[CELLS - 1] | 0x80u << 8;
    grid->words[31] = swap_bytes(8 * CELLS);
    sha256_compress(state, grid->words);
    sha256_compress(state, grid->words + 16);
    for (size_t index = 0; index < 8; index++) {
        reveal(index, swap_bytes(state[index]));
    }
}

int main(void) {
    static Grid puzzle, solution;
    if (!read_grid(&puzzle) || !read_grid(&solution)) {
        return FAIL("a grid must have 81 cells");
    }
    if (!keeps_the_clues(&solution, &puzzle)) {
        return FAIL("the solution changes a clue");
    }
    if (!follows_the_rules(&solution)) {
        return FAIL("the solution breaks a rule");
    }
    reveal_sha256(&puzzle);
    return 0;
}
