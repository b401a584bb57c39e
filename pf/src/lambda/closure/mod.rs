//! What a lambda's expansion calls. A [`probe`] makes a choice by type while the closure is checked.

pub mod ask;
pub mod call;
pub mod compare;
pub mod glue;
pub mod habits;
pub mod probe;
pub mod summary;
