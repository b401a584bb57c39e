// Three bytes divide six.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Pixel {
    rgb: [u8; 3],
    alpha: [u8; 3],
}

fn main() {
    let image = ndarray::Array2::from_elem((2, 2), Pixel { rgb: [1, 2, 3], alpha: [0; 3] });
    assert_eq!(pf::ndarray::field(&image, pf!($rgb))[[1, 1]], [1, 2, 3]);
}
