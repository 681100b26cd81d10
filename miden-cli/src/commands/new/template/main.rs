use openvm::io::{read, reveal_u32};

fn main() {
    // The first item of NAME.inputs.
    let n: u32 = read();

    let (mut previous, mut current) = (1_u32, 0_u32);
    for _ in 0..n {
        let next = current.checked_add(previous).expect("the result must fit 32 bits");
        (previous, current) = (current, next);
    }
    println!("Fibonacci number {n} is {current}");

    // A proof binds only what is revealed, so reveal the question with the answer.
    reveal_u32(n, 0);
    reveal_u32(current, 1);
}
