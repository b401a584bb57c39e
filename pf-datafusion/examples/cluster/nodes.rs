//! Runs this program again as a scheduler or an executor, on loopback only.

use datafusion::prelude::SessionContext;
use pf_datafusion::cluster::Functions;
use pf_datafusion::cluster::ballista::prelude::SessionContextExt;
use pf_datafusion::cluster::ballista_executor::executor_process::{ExecutorProcessConfig, start_executor_process};
use pf_datafusion::cluster::ballista_scheduler::{
    cluster::BallistaCluster, config::SchedulerConfig, scheduler_process,
};
use std::error::Error;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::{io, sync::Arc, time::Duration};

pub type Outcome<T> = Result<T, Box<dyn Error>>;

const LOOPBACK: Ipv4Addr = Ipv4Addr::LOCALHOST;
/// Set in a child: the scheduler's port, then for an executor its two ports and its folder.
const ROLE: &str = "PF_CLUSTER_NODE";

/// If this process is a node, serves until its parent ends. Otherwise it returns at once.
pub async fn serve_if_node(functions: &Functions) -> Outcome<()> {
    let Ok(role) = std::env::var(ROLE) else { return Ok(()) };
    // The parent holds the other end of the pipe, so this ends even if the parent is killed.
    std::thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        std::process::exit(0)
    });
    let host = LOOPBACK.to_string();
    match role.splitn(4, ' ').collect::<Vec<&str>>()[..] {
        [port] => {
            let config = SchedulerConfig { bind_host: host.clone(), ..SchedulerConfig::default() };
            let config = functions.for_scheduler(config.with_hostname(host).with_port(port.parse()?));
            let cluster = BallistaCluster::new_from_config(&config).await?;
            scheduler_process::start_server(cluster, (LOOPBACK, config.bind_port).into(), Arc::new(config)).await?;
        }
        [scheduler_port, port, grpc_port, folder] => {
            let config = functions.for_executor(ExecutorProcessConfig {
                bind_host: host.clone(),
                external_host: Some(host.clone()),
                scheduler_host: host,
                scheduler_port: scheduler_port.parse()?,
                port: port.parse()?,
                grpc_port: grpc_port.parse()?,
                work_dir: Some(folder.into()),
                vcores: 1,
                ..ExecutorProcessConfig::default()
            });
            start_executor_process(Arc::new(config)).await?;
        }
        _ => return Err(format!("{ROLE} is set by the parent process; unset it").into()),
    }
    std::process::exit(0)
}

/// A scheduler and its executors. They stop when it is dropped.
pub struct Cluster {
    nodes: Vec<Child>,
    port: u16,
}

impl Cluster {
    /// `scheduler` and `executor` are the arguments that those processes get.
    pub async fn start(folder: &Path, executors: usize, scheduler: &[&str], executor: &[&str]) -> Outcome<Self> {
        let mut cluster = Self { nodes: Vec::new(), port: free_ports::<1>()?[0] };
        cluster.spawn(scheduler, cluster.port.to_string(), cluster.port).await?;
        for number in 0..executors {
            let [port, grpc_port]: [u16; 2] = free_ports()?;
            let role =
                format!("{} {port} {grpc_port} {}", cluster.port, folder.join(format!("executor-{number}")).display());
            cluster.spawn(executor, role, port).await?;
        }
        Ok(cluster)
    }

    /// Starts a node, and waits until it listens.
    async fn spawn(&mut self, arguments: &[&str], role: String, port: u16) -> Outcome<()> {
        let mut command = Command::new(std::env::current_exe()?);
        self.nodes.push(command.args(arguments).env(ROLE, role).stdin(Stdio::piped()).stdout(Stdio::null()).spawn()?);
        for _ in 0..1200 {
            if !self.is_running()? {
                return Err(format!("the node for port {port} ended before it listened").into());
            }
            if TcpStream::connect((LOOPBACK, port)).is_ok() {
                return Ok(());
            }
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        Err(format!("no node listens on port {port} after a minute").into())
    }

    /// Whether every node is still there.
    pub fn is_running(&mut self) -> io::Result<bool> {
        self.nodes.iter_mut().try_fold(true, |all, node| Ok(all && node.try_wait()?.is_none()))
    }

    pub async fn connect(&self) -> Outcome<SessionContext> {
        Ok(SessionContext::remote(&format!("df://{LOOPBACK}:{}", self.port)).await?)
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        for node in self.nodes.iter_mut().rev() {
            let _ = node.kill().and_then(|()| node.wait());
        }
    }
}

fn free_ports<const N: usize>() -> io::Result<[u16; N]> {
    let listeners: Vec<TcpListener> = (0..N).map(|_| TcpListener::bind((LOOPBACK, 0))).collect::<io::Result<_>>()?;
    let mut ports = [0; N];
    for (port, listener) in ports.iter_mut().zip(&listeners) {
        *port = listener.local_addr()?.port();
    }
    Ok(ports)
}
