// A hand-made lambda has the uses of one lambda and the shape of another. Name each column once.
use pf::prelude::*;

fn tie<A, Uses, Shape, OtherUses, OtherShape, V, W, X, Y, F>(
    _: &impl PropertyFunction<Uses, OtherShape, V, X>,
    _: &impl PropertyFunction<OtherUses, Shape, W, Y>,
    lambda: F,
) -> F
where
    F: Fn(A) + PropertyFunction<Uses, Shape, V, ()>,
{
    lambda
}

fn main() {
    let mut xs = Table::from([(1, vec![2])]).propsel(pf!($1)).to_table();
    let (_one, _again) = xs.column_mut(tie(&pf!(0), &pf!(($1, $0)), |_| ()));
}
