//! The memory that big integers take.

/// The heap bytes of a `BigInt` with this many bits. A single limb is stored inline.
pub fn digit_bytes(bits: i64) -> u128 {
    if bits < 63 { 0 } else { bits as u128 / 8 + 32 }
}

/// Like [`digit_bytes`] for a running sum, whose capacity doubles when it grows.
pub fn sum_bytes(bits: i64) -> u128 {
    2 * digit_bytes(bits)
}
