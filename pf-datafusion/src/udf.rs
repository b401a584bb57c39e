//! The scalar function behind every lambda.

use crate::load::{self, external};
use datafusion::arrow::array::ArrayRef;
use datafusion::arrow::datatypes::{DataType, Field, FieldRef};
use datafusion::common::{Result, exec_err};
use datafusion::logical_expr::{
    ColumnarValue, Expr, ReturnFieldArgs, ScalarFunctionArgs, ScalarUDF, ScalarUDFImpl, Signature, Volatility,
};
use pf::arrow::__engine::{Leaf, Loaded, Loads, leaves_of};
use pf::arrow::ArrowRecord;
use std::any::{Any, TypeId};
use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};
use std::panic::{AssertUnwindSafe, Location, catch_unwind};
use std::{fmt, sync::Arc};

/// Gives the results for so many rows of the loaded leaves.
pub type Body = Box<dyn Fn(&Loads<'_>, usize) -> Result<ArrayRef> + Send + Sync>;

pub struct Udf {
    name: String,
    signature: Signature,
    leaves: Vec<Leaf>,
    /// For each argument, its number among the leaves.
    touched: Vec<usize>,
    result: Field,
    body: Body,
}

/// A name that every process of one build gives the same lambda. A type does not change with its
/// body, so the name has a hash of the tokens too. Captured values cannot be compared
/// between processes, so a lambda that has any gets a name that no other process knows.
#[track_caller]
pub fn name_for<R: 'static, F: 'static>(combinator: &str, _lambda: &F, tokens: u64) -> String {
    let place = Location::caller();
    let mut hasher = DefaultHasher::new();
    TypeId::of::<(R, F)>().hash(&mut hasher);
    match size_of::<F>() {
        0 => format!("{combinator} at {place} #{tokens:016x}-{:08x}", hasher.finish() as u32),
        _ => format!("{combinator} with captures at {place} #{:016x}", RandomState::new().hash_one(())),
    }
}

impl Udf {
    pub fn scalar<R: ArrowRecord>(
        name: String,
        touched: Vec<usize>,
        result: (DataType, bool),
        body: Body,
    ) -> ScalarUDF {
        let signature = match touched.len() {
            0 => Signature::nullary(Volatility::Immutable),
            count => Signature::any(count, Volatility::Immutable),
        };
        let result = Field::new(&name, result.0, result.1);
        ScalarUDF::new_from_impl(Self { name, signature, leaves: leaves_of::<R>(), touched, result, body })
    }

    /// Calls one of our functions on the touched ones among a record's leaves.
    pub fn call(function: &ScalarUDF, leaves: &[Expr]) -> Expr {
        let udf = Self::of(function).expect("it was made by `scalar`");
        function.call(udf.touched.iter().map(|leaf| leaves[*leaf].clone()).collect())
    }

    pub fn of(function: &ScalarUDF) -> Option<&Self> {
        (&**function.inner() as &dyn Any).downcast_ref()
    }

    fn load(&self, arrays: impl Iterator<Item = Result<ArrayRef>>) -> Result<Vec<Option<Loaded>>> {
        let mut loaded: Vec<Option<Loaded>> = self.leaves.iter().map(|_| None).collect();
        for (leaf, array) in self.touched.iter().zip(arrays) {
            let array = array?;
            load::check(&self.leaves[*leaf], &array)?;
            loaded[*leaf] = Some(self.leaves[*leaf].load(array).map_err(external)?);
        }
        Ok(loaded)
    }
}

impl ScalarUDFImpl for Udf {
    fn name(&self) -> &str {
        &self.name
    }

    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn return_type(&self, _: &[DataType]) -> Result<DataType> {
        Ok(self.result.data_type().clone())
    }

    /// Checks the arguments' types while the plan is made.
    fn return_field_from_args(&self, args: ReturnFieldArgs<'_>) -> Result<FieldRef> {
        let empty = |field: &FieldRef| Ok(datafusion::arrow::array::new_empty_array(field.data_type()));
        self.load(args.arg_fields.iter().map(empty))?;
        Ok(Arc::new(self.result.clone()))
    }

    fn invoke_with_args(&self, args: ScalarFunctionArgs) -> Result<ColumnarValue> {
        let len = args.number_rows;
        let run = || {
            let loaded = self.load(args.args.into_iter().map(|value| value.into_array(len)))?;
            (self.body)(&loaded.iter().map(Option::as_ref).collect::<Vec<_>>(), len)
        };
        let array = catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            exec_err!("`{}` panicked: {}", self.name, text.unwrap_or("no message"))
        })?;
        Ok(ColumnarValue::Array(array))
    }
}

impl fmt::Debug for Udf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// Closures do not compare, so a function equals itself alone.
impl PartialEq for Udf {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Udf {}

impl Hash for Udf {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}
