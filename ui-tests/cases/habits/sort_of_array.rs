// The method would sort a copy of the field. Write `(&mut $marks)`.
use pf::prelude::*;

#[derive(Record)]
struct Pupil {
    marks: [u8; 3],
}

fn run(pupils: &mut Table<Pupil>) {
    pupils.update(pf!($marks.sort()));
}

fn main() {}
