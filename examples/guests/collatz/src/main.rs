use openvm::io::{read, reveal_u32};

fn main() {
    let start: u32 = read();
    let (mut n, mut steps) = (u128::from(start), 0);
    while n > 1 {
        n = if n % 2 == 0 { n / 2 } else { 3 * n + 1 };
        steps += 1;
    }
    reveal_u32(start, 0);
    reveal_u32(steps, 1);
}
