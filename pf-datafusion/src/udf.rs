//! The scalar function behind every lambda.

use crate::load::{self, external};
use datafusion::arrow::array::{ArrayRef, new_empty_array};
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

/// The same for plain arrays.
type Call = Box<dyn Fn(Vec<ArrayRef>, usize) -> Result<ArrayRef> + Send + Sync>;
/// Checks the arguments' types, and gives the result's and whether it may be null.
type Typing = Box<dyn Fn(&[FieldRef]) -> Result<(DataType, bool)> + Send + Sync>;

pub struct Udf {
    name: String,
    signature: Signature,
    /// For each argument of a lambda, its number among the record's leaves.
    touched: Vec<usize>,
    typing: Typing,
    call: Call,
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

fn load_all(leaves: &[Leaf], touched: &[usize], arrays: Vec<ArrayRef>) -> Result<Vec<Option<Loaded>>> {
    let mut loaded: Vec<Option<Loaded>> = leaves.iter().map(|_| None).collect();
    for (leaf, array) in touched.iter().zip(arrays) {
        load::check(&leaves[*leaf], &array)?;
        loaded[*leaf] = Some(leaves[*leaf].load(array).map_err(external)?);
    }
    Ok(loaded)
}

impl Udf {
    fn function(name: String, touched: Vec<usize>, typing: Typing, call: Call) -> ScalarUDF {
        let signature = match touched.len() {
            0 => Signature::nullary(Volatility::Immutable),
            count => Signature::any(count, Volatility::Immutable),
        };
        ScalarUDF::new_from_impl(Self { name, signature, touched, typing, call })
    }

    /// A function of the `touched` leaves of the record `R`.
    pub fn scalar<R: ArrowRecord>(
        name: String,
        touched: Vec<usize>,
        result: (DataType, bool),
        body: Body,
    ) -> ScalarUDF {
        let (leaves, numbers) = (leaves_of::<R>(), touched.clone());
        let load = Arc::new(move |arrays| load_all(&leaves, &numbers, arrays));
        let check = load.clone();
        let typing: Typing = Box::new(move |fields| {
            check(fields.iter().map(|field| new_empty_array(field.data_type())).collect())?;
            Ok(result.clone())
        });
        let call: Call =
            Box::new(move |arrays, len| body(&load(arrays)?.iter().map(Option::as_ref).collect::<Vec<_>>(), len));
        Self::function(name, touched, typing, call)
    }

    /// Applies a function of arrays. Its name must stand for that function in every process.
    pub fn apply(
        name: String,
        arguments: Vec<Expr>,
        result: DataType,
        body: impl Fn(&[ArrayRef]) -> Result<ArrayRef> + Send + Sync + 'static,
    ) -> Expr {
        let typing: Typing = Box::new(move |_| Ok((result.clone(), true)));
        let call: Call = Box::new(move |arrays, _| body(&arrays));
        Self::function(name, (0..arguments.len()).collect(), typing, call).call(arguments)
    }

    /// The same column, which fails the query if it has a null.
    pub fn required(leaf: &Leaf, column: Expr) -> Expr {
        let name = leaf.name();
        let message = format!("column `{name}`: found a null in a plain field; make the field an `Option`");
        let typing: Typing = Box::new(|fields| Ok((fields[0].data_type().clone(), true)));
        let call: Call = Box::new(move |mut arrays, _| match arrays[0].logical_null_count() {
            0 => Ok(arrays.remove(0)),
            _ => exec_err!("{message}"),
        });
        Self::function(format!("required {name}"), vec![0], typing, call).call(vec![column])
    }

    /// Calls one of our functions on the touched ones among a record's leaves.
    pub fn call(function: &ScalarUDF, leaves: &[Expr]) -> Expr {
        let udf = Self::of(function).expect("it was made by `scalar`");
        function.call(udf.touched.iter().map(|leaf| leaves[*leaf].clone()).collect())
    }

    pub fn of(function: &ScalarUDF) -> Option<&Self> {
        (&**function.inner() as &dyn Any).downcast_ref()
    }
}

impl ScalarUDFImpl for Udf {
    fn name(&self) -> &str {
        &self.name
    }

    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn return_type(&self, arguments: &[DataType]) -> Result<DataType> {
        let fields: Vec<_> =
            arguments.iter().map(|argument| Arc::new(Field::new("", argument.clone(), true))).collect();
        Ok((self.typing)(&fields)?.0)
    }

    /// Checks the arguments' types while the plan is made.
    fn return_field_from_args(&self, args: ReturnFieldArgs<'_>) -> Result<FieldRef> {
        let (data_type, is_nullable) = (self.typing)(args.arg_fields)?;
        Ok(Arc::new(Field::new(&self.name, data_type, is_nullable)))
    }

    fn invoke_with_args(&self, args: ScalarFunctionArgs) -> Result<ColumnarValue> {
        let len = args.number_rows;
        let run = || (self.call)(args.args.into_iter().map(|value| value.into_array(len)).collect::<Result<_>>()?, len);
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
