//! Starts a scheduler and two executors, writes TPC-H `lineitem` at scale 1, and answers Q6 on them.

#[path = "../../../pf/examples/tpch/lineitem.rs"]
mod lineitem;
mod nodes;
mod q6;

use datafusion::prelude::ParquetReadOptions;
use nodes::{Cluster, Outcome};
use pf_datafusion::{Frame, cluster::Functions};

#[tokio::main]
async fn main() -> Outcome<()> {
    nodes::serve_if_node(&Functions::new().with_query(q6::q6)?).await?;

    let folder = tempfile::tempdir()?;
    let path = folder.path().join("lineitem.parquet");
    eprintln!("Writing lineitem at scale 1");
    pf::parquet::write(&path, lineitem::generate(1.0))?;

    eprintln!("Starting a scheduler and two executors");
    let cluster = Cluster::start(folder.path(), 2, &[], &[]).await?;
    let file = cluster.connect().await?.read_parquet(&*path.to_string_lossy(), ParquetReadOptions::new()).await?;
    println!("{:.2}", q6::q6(Frame::new(file)?)?.await?);
    Ok(())
}
