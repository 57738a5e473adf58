//! The Rust side of ratio.py. For each number of rounds on standard input, it prints the seconds that
//! 2^20 blocks take, from one existing buffer to another.

use std::{error::Error, hint::black_box, io::stdin, time::Instant};

use lai_massey::{
    cipher::{BlockCipherEncrypt, consts::U16},
    custom::{CustomCipher, Tables},
    permutation::families::default_psi,
};

fn main() -> Result<(), Box<dyn Error>> {
    let tables = Tables::new(&default_psi(8)?)?;
    let input = vec![[1; 16].into(); 1 << 20];
    let mut out = input.clone();
    for line in stdin().lines() {
        let custom = CustomCipher::<U16>::new(&tables, &[7; 16], line?.parse()?)?;
        let start = Instant::now();
        custom.encrypt_blocks_b2b(black_box(&input), &mut out)?;
        black_box(&mut out);
        println!("{}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
