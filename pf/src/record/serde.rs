//! A row of a summary serializes as one map of its key's fields and its own. That form is kept for good.

use super::anonymous::Merged;
use super::layout::{Field, Inline, Leaves, Node, Open, Record, leaves};
use super::name::Spelled;
use super::tree::{One, Pair};
use serde::ser::{Serialize, SerializeMap, Serializer};

/// Fields of anonymous records and tuples. A derived record is left to its own `Serialize`, which may hide some.
#[diagnostic::on_unimplemented(
    message = "these merged rows cannot be serialized as they are",
    note = "select the fields with `propsel` first"
)]
pub trait Entries: Node {
    /// `later` has the names of these fields, and of all that follow.
    fn write<M: SerializeMap>(values: Self::Values, later: &mut &[&str], map: &mut M) -> Result<(), M::Error>;
}

impl Entries for () {
    fn write<M: SerializeMap>((): (), _: &mut &[&str], _: &mut M) -> Result<(), M::Error> {
        Ok(())
    }
}

impl<N: Spelled, T: Serialize> Entries for Field<N, T, Open> {
    fn write<M: SerializeMap>(One(value): One<T>, later: &mut &[&str], map: &mut M) -> Result<(), M::Error> {
        later.split_off_first();
        if later.contains(&N::TEXT) { Ok(()) } else { map.serialize_entry(N::TEXT, &value) }
    }
}

impl<A: Entries, B: Entries> Entries for Pair<A, B> {
    fn write<M: SerializeMap>(values: Self::Values, later: &mut &[&str], map: &mut M) -> Result<(), M::Error> {
        A::write(values.0, later, map)?;
        B::write(values.1, later, map)
    }
}

impl<R: Record<Tree: Entries>> Entries for Inline<R> {
    fn write<M: SerializeMap>(One(row): One<R>, later: &mut &[&str], map: &mut M) -> Result<(), M::Error> {
        R::Tree::write(row.__split(), later, map)
    }
}

impl<L, R> Serialize for Merged<L, R>
where
    Self: Clone + Record<Tree: Entries + Leaves<()>>,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = leaves::<Self>();
        let shown = (0..names.len()).filter(|at| !names[at + 1..].contains(&names[*at])).count();
        let mut map = serializer.serialize_map(Some(shown))?;
        Inline::<Self>::write(One(self.clone()), &mut &names[..], &mut map)?;
        map.end()
    }
}
