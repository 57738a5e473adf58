//! The AES S-box and its inverse as Boolean circuits, on one plane for each bit of a byte.
//!
//! Both leave out the constant 0x63: `S(x) = forward(x) + 0x63` and
//! `S⁻¹(y) = inverse(y + 0x63)`. MixColumns fixes a word of equal bytes, so inside B the two
//! constants cancel.
//!
//! The 62 gates of [`invert`] are the nonlinear section of the circuit of Joan Boyar and René
//! Peralta (Cryptology ePrint Archive, report 2009/191). The four linear layers were found for this
//! crate by a randomised greedy search for short XOR programs.

use crate::backend::plane::Plane;

/// Plane 0 is the least significant bit.
#[inline(always)]
pub(crate) fn forward<P: Plane>(x: [P; 8]) -> [P; 8] {
    forward_bottom(invert(forward_top(x)))
}

#[inline(always)]
pub(crate) fn inverse<P: Plane>(x: [P; 8]) -> [P; 8] {
    inverse_bottom(invert(inverse_top(x)))
}

#[inline(always)]
fn forward_top<P: Plane>(x: [P; 8]) -> [P; 22] {
    let s0 = x[4] ^ x[7];
    let s1 = x[2] ^ x[4];
    let s2 = x[1] ^ x[7];
    let s3 = s1 ^ s2;
    let s4 = x[2] ^ x[7];
    let s5 = x[3] ^ s3;
    let s6 = x[6] ^ s5;
    let s7 = s0 ^ s6;
    let s8 = x[0] ^ s7;
    let s9 = x[2] ^ s5;
    let s10 = x[0] ^ s9;
    let s11 = x[5] ^ x[6];
    let s12 = x[0] ^ s11;
    let s13 = x[1] ^ s12;
    let s14 = s7 ^ s11;
    let s15 = s4 ^ s13;
    let s16 = x[7] ^ s14;
    let s17 = s9 ^ s14;
    let s18 = x[7] ^ s12;
    let s19 = x[4] ^ s12;
    let s20 = s2 ^ s14;
    let s21 = s9 ^ s11;
    let s22 = s4 ^ s21;
    [
        x[0], s12, s18, s15, s19, s13, s10, s8, s4, s0, s21, s7, s3, s2, s1, s9, s14, s17, s16,
        s22, s6, s20,
    ]
}

#[inline(always)]
fn forward_bottom<P: Plane>(z: [P; 18]) -> [P; 8] {
    let s0 = z[15] ^ z[16];
    let s1 = z[10] ^ s0;
    let s2 = z[9] ^ s1;
    let s3 = z[8] ^ z[12];
    let s4 = z[1] ^ s2;
    let s5 = z[3] ^ z[4];
    let s6 = z[0] ^ z[2];
    let s7 = z[0] ^ s4;
    let s8 = s5 ^ s7;
    let s9 = z[7] ^ s5;
    let s10 = z[3] ^ z[5];
    let s11 = s0 ^ s10;
    let s12 = z[13] ^ s11;
    let s13 = z[6] ^ s9;
    let s14 = s2 ^ s13;
    let s15 = s8 ^ s13;
    let s16 = s3 ^ s9;
    let s17 = s12 ^ s16;
    let s18 = z[14] ^ s16;
    let s19 = s6 ^ s18;
    let s20 = s1 ^ s19;
    let s21 = z[11] ^ s20;
    let s22 = z[17] ^ s13;
    let s23 = s19 ^ s22;
    let s24 = z[15] ^ s23;
    let s25 = s6 ^ s10;
    let s26 = s8 ^ s25;
    let s27 = z[12] ^ s6;
    let s28 = s12 ^ s27;
    [s28, s17, s21, s26, s8, s24, s15, s14]
}

#[inline(always)]
fn inverse_top<P: Plane>(x: [P; 8]) -> [P; 22] {
    let s0 = x[4] ^ x[7];
    let s1 = x[3] ^ x[4];
    let s2 = x[6] ^ s0;
    let s3 = x[3] ^ s2;
    let s4 = x[0] ^ s1;
    let s5 = x[6] ^ x[7];
    let s6 = x[5] ^ s1;
    let s7 = x[0] ^ x[3];
    let s8 = x[4] ^ x[6];
    let s9 = x[1] ^ s4;
    let s10 = s2 ^ s4;
    let s11 = s3 ^ s9;
    let s12 = s8 ^ s9;
    let s13 = s6 ^ s12;
    let s14 = s0 ^ s11;
    let s15 = s4 ^ s13;
    let s16 = x[1] ^ s13;
    let s17 = x[2] ^ x[7];
    let s18 = s14 ^ s17;
    let s19 = x[5] ^ s17;
    let s20 = s2 ^ s19;
    let s21 = s10 ^ s18;
    let s22 = s12 ^ s17;
    [
        s19, s4, s12, s0, s14, s8, s2, s13, s5, s1, s10, s18, s11, s9, s3, s20, s15, s21, s6, s7,
        s22, s16,
    ]
}

#[inline(always)]
fn inverse_bottom<P: Plane>(z: [P; 18]) -> [P; 8] {
    let s0 = z[6] ^ z[15];
    let s1 = z[13] ^ s0;
    let s2 = z[12] ^ z[16];
    let s3 = s1 ^ s2;
    let s4 = z[8] ^ s3;
    let s5 = z[3] ^ s4;
    let s6 = z[5] ^ s5;
    let s7 = z[4] ^ s5;
    let s8 = z[1] ^ s7;
    let s9 = z[2] ^ z[10];
    let s10 = z[0] ^ s4;
    let s11 = z[2] ^ s10;
    let s12 = s8 ^ s9;
    let s13 = z[14] ^ s12;
    let s14 = s6 ^ s10;
    let s15 = s8 ^ s14;
    let s16 = z[9] ^ z[17];
    let s17 = z[7] ^ z[8];
    let s18 = s7 ^ s17;
    let s19 = z[13] ^ s13;
    let s20 = z[11] ^ s19;
    let s21 = z[11] ^ s16;
    let s22 = z[15] ^ s21;
    let s23 = s2 ^ s16;
    let s24 = s13 ^ s23;
    let s25 = z[11] ^ z[17];
    let s26 = s14 ^ s25;
    let s27 = z[16] ^ s18;
    let s28 = s26 ^ s27;
    let s29 = s9 ^ s28;
    [s22, s18, s15, s29, s11, s20, s24, s6]
}

/// Inversion in GF(2^8) between the linear layers. Wires have their published numbers.
#[inline(always)]
fn invert<P: Plane>(y: [P; 22]) -> [P; 18] {
    let t2 = y[12] & y[15];
    let t3 = y[3] & y[6];
    let t4 = t3 ^ t2;
    let t5 = y[4] & y[0];
    let t6 = t5 ^ t2;
    let t7 = y[13] & y[16];
    let t8 = y[5] & y[1];
    let t9 = t8 ^ t7;
    let t10 = y[2] & y[7];
    let t11 = t10 ^ t7;
    let t12 = y[9] & y[11];
    let t13 = y[14] & y[17];
    let t14 = t13 ^ t12;
    let t15 = y[8] & y[10];
    let t16 = t15 ^ t12;
    let t17 = t4 ^ t14;
    let t18 = t6 ^ t16;
    let t19 = t9 ^ t14;
    let t20 = t11 ^ t16;
    let t21 = t17 ^ y[20];
    let t22 = t18 ^ y[19];
    let t23 = t19 ^ y[21];
    let t24 = t20 ^ y[18];
    let t25 = t21 ^ t22;
    let t26 = t21 & t23;
    let t27 = t24 ^ t26;
    let t28 = t25 & t27;
    let t29 = t28 ^ t22;
    let t30 = t23 ^ t24;
    let t31 = t22 ^ t26;
    let t32 = t31 & t30;
    let t33 = t32 ^ t24;
    let t34 = t23 ^ t33;
    let t35 = t27 ^ t33;
    let t36 = t24 & t35;
    let t37 = t36 ^ t34;
    let t38 = t27 ^ t36;
    let t39 = t29 & t38;
    let t40 = t25 ^ t39;
    let t41 = t40 ^ t37;
    let t42 = t29 ^ t33;
    let t43 = t29 ^ t40;
    let t44 = t33 ^ t37;
    let t45 = t42 ^ t41;
    [
        t44 & y[15],
        t37 & y[6],
        t33 & y[0],
        t43 & y[16],
        t40 & y[1],
        t29 & y[7],
        t42 & y[11],
        t45 & y[17],
        t41 & y[10],
        t44 & y[12],
        t37 & y[3],
        t33 & y[4],
        t43 & y[13],
        t40 & y[5],
        t29 & y[2],
        t42 & y[9],
        t45 & y[14],
        t41 & y[8],
    ]
}
