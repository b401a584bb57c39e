// A packed struct cannot lend its fields, however it is spelled. Remove `packed`.
use pf::prelude::*;

macro_rules! header {
    ($layout:meta) => {
        #[derive(Record)]
        #[repr(C, $layout)]
        struct Header {
            tag: u8,
            len: u32,
        }
    };
}
header!(packed);

fn main() {}
