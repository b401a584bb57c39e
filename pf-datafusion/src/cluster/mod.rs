//! Registers lambdas in the processes of a Ballista cluster.
//!
//! A plan names its functions and carries no code, so the scheduler and every executor must be
//! built from the same source, and be given the same [`Functions`].

mod missing;

use crate::udf::Udf;
use crate::{Frame, Function, fence};
use ballista_core::registry::BallistaFunctionRegistry;
use ballista_executor::executor_process::ExecutorProcessConfig;
use ballista_scheduler::{SessionBuilder, config::SchedulerConfig};
use datafusion::common::tree_node::{TreeNode, TreeNodeRecursion};
use datafusion::common::{DataFusionError, Result};
use datafusion::execution::FunctionRegistry;
use datafusion::logical_expr::{Expr, ScalarUDF};
use datafusion::prelude::DataFrame;
use pf::arrow::ArrowRecord;
use std::sync::Arc;

pub use {ballista, ballista_core, ballista_executor, ballista_scheduler};

/// The lambdas that a cluster can run.
#[derive(Clone, Debug, Default)]
pub struct Functions(Vec<Arc<ScalarUDF>>);

impl Functions {
    /// No functions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the lambdas of a query, by planning it on an empty frame. Give a join
    /// [`Frame::empty`] as its other side.
    ///
    /// They must capture nothing, since captures do not travel. A cluster refuses one that does,
    /// and names it. Give that a name of its own, with [`with_function`](Self::with_function).
    pub fn with_query<R: ArrowRecord + 'static, Query>(
        mut self,
        query: impl FnOnce(Frame<R>) -> Result<Query>,
    ) -> Result<Self>
    where
        DataFrame: TryFrom<Query, Error: Into<DataFusionError>>,
    {
        let planned = DataFrame::try_from(query(Frame::empty()?)?).map_err(Into::into)?;
        let mut note = |expr: &Expr| -> Result<TreeNodeRecursion> {
            if let Expr::ScalarFunction(call) = expr
                && Udf::of(&call.func).is_some()
            {
                self.0.push(call.func.clone());
            }
            Ok(TreeNodeRecursion::Continue)
        };
        (planned.logical_plan()).apply_with_subqueries(|node| node.apply_expressions(|expr| expr.apply(&mut note)))?;
        Ok(self)
    }

    /// Adds a named lambda.
    pub fn with_function<R: ArrowRecord>(mut self, function: &Function<R>) -> Self {
        self.0.push(Arc::new(function.udf()));
        self
    }

    /// These functions, and those that any frame's plan may have.
    fn all(&self) -> impl Iterator<Item = Arc<ScalarUDF>> {
        self.0.iter().cloned().chain([Arc::new(fence::function())])
    }

    /// Adds the functions to what a scheduler's sessions have.
    pub fn for_scheduler(&self, config: SchedulerConfig) -> SchedulerConfig {
        let functions = self.clone();
        let build: SessionBuilder = config
            .override_session_builder
            .clone()
            .unwrap_or_else(|| Arc::new(ballista_core::utils::default_session_builder));
        config.with_override_session_builder(Arc::new(move |session| {
            let mut state = build(session)?;
            for function in functions.all() {
                state.register_udf(function)?;
            }
            Ok(state)
        }))
    }

    /// Adds the functions to what an executor has. Unless `config` has its own physical codec, a
    /// query that needs any other function then fails with that function's name.
    pub fn for_executor(&self, config: ExecutorProcessConfig) -> ExecutorProcessConfig {
        let known = config.override_function_registry.clone().unwrap_or_default();
        let named = self.all().map(|function| (function.name().to_owned(), function));
        let registry = BallistaFunctionRegistry {
            scalar_functions: known.scalar_functions.clone().into_iter().chain(named).collect(),
            aggregate_functions: known.aggregate_functions.clone(),
            window_functions: known.window_functions.clone(),
            higher_order_functions: known.higher_order_functions.clone(),
        };
        ExecutorProcessConfig {
            override_function_registry: Some(Arc::new(registry)),
            override_physical_codec: config
                .override_physical_codec
                .or_else(|| Some(Arc::new(missing::Codec::default()))),
            ..config
        }
    }
}
