//! The file system, for every format: finding files, the partitions in their paths, noticing that
//! one has changed, and replacing one safely.

mod list;
mod logs;
mod open;
mod partition;
mod replace;

pub use list::list;
pub use open::{OpenFile, Version};
pub use partition::partition_value;
pub use replace::{replace, unwritable};
