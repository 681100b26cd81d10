//! Slacks and carries with which a number passes for less than itself.

use septet_air::components::limbs::BASE;
use septet_kit::over;

/// The one that the comparison adds is carried up to this pair of limbs, which loses it.
pub fn lose_the_carry(pair: usize, slack: &mut [u64], carries: &mut [u64]) {
    slack.fill(0);
    carries.fill(0);
    slack[..2 * pair].fill(BASE - 1);
    carries[..pair].fill(1);
}

/// From this pair on, the slack and the carry into it add up to the field's modulus.
pub fn wrap_the_field(pair: usize, slack: &mut [u64], carries: &mut [u64]) {
    lose_the_carry(pair, slack, carries);
    slack[2 * pair + 2..][..2].fill(BASE - 1);
    carries[pair] = over(1, BASE * BASE);
}
