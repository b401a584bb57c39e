//! `pf::ndarray`. These need no Arrow, and are small enough for Miri.

use ndarray::{Array, Array2, Array3, ArrayRef, ArrayView2, Axis, Ix2, ShapeBuilder, s};
use pf::ndarray::{field, field_mut};
use pf::prelude::*;

#[derive(Record, Clone, Debug, PartialEq)]
struct Point {
    a: f64,
    b: f64,
    c: f64,
}

#[derive(Record, Clone, Debug, PartialEq)]
struct Voxel {
    flag: u8,
    label: String,
    #[pf(nested)]
    pos: Point,
    count: u16,
}

fn point(n: usize) -> Point {
    Point { a: n as f64, b: -(n as f64), c: 0.5 }
}

fn voxels() -> Array3<Voxel> {
    let voxel = |n: usize| Voxel { flag: n as u8, label: n.to_string(), pos: point(n), count: 1000 + n as u16 };
    Array::from_shape_fn((2, 3, 4), |(i, j, k)| voxel(12 * i + 4 * j + k))
}

#[test]
fn the_snippet() {
    let mut grid: ndarray::Array2<Point> = Array2::from_shape_fn((2, 3), |(i, j)| point(3 * i + j));
    let a: ArrayView2<f64> = pf::ndarray::field(&grid, pf!($a));
    assert_eq!(a, ndarray::arr2(&[[0.0, 1.0, 2.0], [3.0, 4.0, 5.0]]));
    assert!(std::ptr::eq(&a[[1, 2]], &grid[[1, 2]].a));
    pf::ndarray::field_mut(&mut grid, pf!($a)).fill(0.0);
    assert_eq!(grid[[1, 2]], Point { a: 0.0, ..point(5) });
}

#[test]
fn any_view_reads_and_writes_its_own_elements() {
    let slices = [
        s![.., .., ..],
        s![..;-1, .., ..;-1],
        s![1.., ..;2, 1..;-2],
        s![..1;-1, 2.., 3..],
        s![.., 0..0, ..;-1],
        s![2.., 3.., 4..],
    ];
    for (slice, axes) in slices.into_iter().flat_map(|slice| [(slice, [0, 1, 2]), (slice, [2, 0, 1])]) {
        let (mut all, mut expected) = (voxels(), voxels());
        let view = all.slice(slice).permuted_axes(axes);
        assert_eq!(field(&view, pf!($flag)), view.map(|voxel| voxel.flag));
        assert_eq!(field(view.t(), pf!($pos.b)), view.t().map(|voxel| voxel.pos.b));
        assert_eq!(field(view.into_dyn(), pf!($count)), view.map(|voxel| voxel.count).into_dyn());

        let mut view = all.slice_mut(slice).permuted_axes(axes);
        field_mut(&mut view, pf!($count)).iter_mut().zip(0..).for_each(|(count, at)| *count = at);
        field_mut(view, pf!($pos.c)).fill(9.0);
        for (voxel, at) in expected.slice_mut(slice).permuted_axes(axes).iter_mut().zip(0..) {
            (voxel.count, voxel.pos.c) = (at, 9.0);
        }
        assert_eq!(all, expected);
    }
}

#[test]
fn other_kinds_of_array() {
    fn total(grid: &ArrayRef<Point, Ix2>) -> f64 {
        field(grid, pf!($a)).sum()
    }
    let columns_first = Array2::from_shape_fn((2, 3).f(), |(i, j)| point(3 * i + j));
    assert_eq!(field(&columns_first, pf!($a)), columns_first.map(|point| point.a));
    assert_eq!(total(&columns_first), 15.0);
    assert_eq!(field(&ndarray::arr0(point(4)), pf!($b)).into_scalar(), &-4.0);
    assert_eq!(field(columns_first.row(1).broadcast((4, 3)).unwrap(), pf!($a)).sum(), 48.0);
    assert_eq!(field_mut(&mut Array2::from_elem((3, 0), point(0)), pf!($a)).row(2).len(), 0);

    let shared = columns_first.into_shared();
    let mut copy = shared.clone();
    field_mut(&mut copy, pf!($a)).fill(1.0);
    assert_eq!((total(&shared), total(&copy)), (15.0, 6.0));
}

#[test]
fn two_halves_lend_a_field_at_once() {
    let mut names = Array::from_shape_fn((2, 2), |(i, j)| record! { name: format!("{i}{j}"), other: String::new() });
    let (left, right) = names.view_mut().split_at(Axis(1), 1);
    let (mut left, mut right) = (field_mut(left, pf!($name)), field_mut(right, pf!($name)));
    left.zip_mut_with(&right, |left, right| left.push_str(right));
    right.fill("x".into());
    assert_eq!(field(&names, pf!($name)), ndarray::arr2(&[["0001", "x"], ["1011", "x"]]));
}
