//! From a Ψ on paper to a ciphertext: `cargo run --release --example own_psi`.

use std::error::Error;

use lai_massey::{
    algebra::{Element, Field, Matrix},
    cipher::{BlockCipherDecrypt, BlockCipherEncrypt, consts::U16},
    custom::{CustomCipher, Tables},
    permutation::{CompletePermutation, Function, Map},
};

/// Ψ(a, b) = (b, rot(a^e) + b) on two words over GF(256), as M(X + ψ(AX)).
fn psi_with_exponent(exponent: u32) -> Result<Map, Box<dyn Error>> {
    let field = Field::new(256)?;
    // M = [[0, I], [rot, I]] and A = [I 0].
    let m = Matrix::from_fn(&field, 8, 8, |row, column| {
        Element::from(column == 4 + row % 4 || (row >= 4 && column == (row + 1) % 4))
    })?;
    let a = Matrix::from_fn(&field, 4, 8, |row, column| Element::from(row == column))?;
    let mut psi: Vec<_> = (1..=4).map(|i| format!("x{i} + x{i}^{exponent}")).collect();
    psi.resize(8, "0".into());
    Ok(Map::new(
        m,
        a,
        Function::from_expressions(&field, 4, &psi, &[])?,
    )?)
}

fn main() -> Result<(), Box<dyn Error>> {
    // Cubing does not permute GF(256), and the check proves it with two inputs.
    let cubes = psi_with_exponent(3)?;
    if let Some(collision) = cubes.check()?.permutation.collision {
        println!("exponent 3 gives no permutation:");
        for x in [&collision.first, &collision.second] {
            println!("  Ψ({x:?}) = {:?}", cubes.evaluate(x)?);
        }
    }

    let psi = CompletePermutation::new(psi_with_exponent(254)?)?;
    let y = psi.evaluate(&[1, 2, 3, 4, 5, 6, 7, 8])?;
    println!("exponent 254 gives a complete permutation:");
    println!("  Ψ⁻¹({y:?}) = {:?}", psi.invert(&y)?);

    let cipher = CustomCipher::<U16>::new(&Tables::new(&psi)?, b"a key of 16 byte", 16)?;
    let mut block = (*b"sixteen letters.").into();
    cipher.encrypt_block(&mut block);
    println!("ciphertext: {}", hex::encode(block));
    cipher.decrypt_block(&mut block);
    println!("plaintext:  {}", String::from_utf8_lossy(&block));
    Ok(())
}
