// Three bytes do not divide four. Pad the record, or copy the field with `map`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Pixel {
    rgb: [u8; 3],
    alpha: u8,
}

fn main() {
    let image = ndarray::Array2::from_elem((2, 2), Pixel { rgb: [1, 2, 3], alpha: 0 });
    assert_eq!(pf::ndarray::field(&image, pf!($rgb))[[1, 1]], [1, 2, 3]);
}
