//! The numbers of a file, in the narrowest type that holds them exactly.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{FromPrimitive, ToPrimitive};

use crate::error::Result;
use crate::format::context::{file_error, parse_error, quoted, refuse};
use crate::format::options::Options;
use crate::format::text::{Number, is_plain_fraction, parse_value, with_point};
use crate::runtime::in_default_float_mode;
use crate::runtime::memory;
use crate::semiring::Goal;

/// Integers, in one of the types that the backends take.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IntegerList {
    /// From a `.npy` file of Booleans, or of unsigned integers of up to 32 bits.
    U32(Vec<u32>),
    /// Integers that fit `i64`.
    I64(Vec<i64>),
    /// From a `.npy` file of 64-bit unsigned integers.
    U64(Vec<u64>),
    /// Any integers.
    Big(Vec<BigInt>),
}

/// Evaluates the same expression for a list of any integer type.
macro_rules! of_any {
    ($list:expr, $values:ident => $expression:expr) => {
        match $list {
            IntegerList::U32($values) => $expression,
            IntegerList::I64($values) => $expression,
            IntegerList::U64($values) => $expression,
            IntegerList::Big($values) => $expression,
        }
    };
}

impl IntegerList {
    /// The integers as `BigInt`.
    ///
    /// # Errors
    ///
    /// If memory is short.
    pub fn into_big(self) -> Result<Vec<BigInt>> {
        match self {
            Self::Big(values) => Ok(values),
            list => of_any!(list, values => memory::collect(values.into_iter().map(big))),
        }
    }

    fn rounded(&self) -> Result<Vec<f64>> {
        of_any!(self, values => rounded(values))
    }
}

fn big(x: impl Into<BigInt>) -> BigInt {
    x.into()
}

/// The result of [`read_numbers`](crate::format::read_numbers). A number written as an integer or
/// as a fraction is rounded only on request.
#[derive(Clone, Debug)]
pub struct Numbers {
    values: Storage,
    pub(in crate::format) has_reals: bool,
    /// The first integer or fraction that `f64` cannot represent.
    inexact: Option<Example>,
    /// For costs: the infinity that forbids a set, and a flag for each entry up to the last
    /// forbidden one. Forbidden entries are stored as 0.
    forbidden: Option<(f64, Vec<bool>)>,
}

#[derive(Clone, Debug)]
enum Storage {
    Integers(IntegerList),
    /// The floats, and the first of them that is not an integer.
    Floats(Vec<f64>, Option<Example>),
    /// Fractions and integers, and the first that is written as a fraction.
    Fractions(Vec<BigRational>, Example),
}

/// A value for a message: its line if that is known, and its description.
type Example = (Option<usize>, String);

const EXACT_BELOW: u64 = 1 << f64::MANTISSA_DIGITS;

/// Whether `f64` represents the integer `x` exactly.
fn is_exact(x: &(impl ToPrimitive + Clone + Into<BigInt>)) -> bool {
    x.to_i64().is_some_and(|x| x.unsigned_abs() <= EXACT_BELOW)
        || x.to_f64().and_then(BigInt::from_f64) == Some(big(x.clone()))
}

impl Numbers {
    /// The number of values.
    pub fn len(&self) -> usize {
        match &self.values {
            Storage::Integers(list) => of_any!(list, values => values.len()),
            Storage::Floats(values, _) => values.len(),
            Storage::Fractions(values, _) => values.len(),
        }
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether any number is written as a float, even if its value is an integer.
    pub fn has_reals(&self) -> bool {
        self.has_reals
    }

    /// Whether all values are integers, however written: `numpy.savetxt` writes 3 as `3.0…e+00`.
    pub fn are_integers(&self) -> bool {
        !matches!(self.values, Storage::Floats(_, Some(_)) | Storage::Fractions(..))
    }

    /// Whether some number is written as a fraction such as `-3/4`, and all others are exact too.
    pub fn has_fractions(&self) -> bool {
        matches!(self.values, Storage::Fractions(..))
    }

    /// The numbers as fractions.
    ///
    /// # Errors
    ///
    /// If a number is neither an integer nor a fraction, or memory is short.
    pub fn into_fractions(self) -> Result<Vec<BigRational>> {
        match self.values {
            Storage::Fractions(values, _) if self.forbidden.is_none() => Ok(values),
            _ => memory::collect(self.into_integers()?.into_big()?.into_iter().map(Into::into)),
        }
    }

    /// This many copies of the number that `text` spells, such as `3`, `0.9` or `-3/4`.
    ///
    /// # Errors
    ///
    /// If it is not a finite number, or memory is short.
    pub fn repeated(text: &str, copies: usize) -> Result<Self> {
        let mut numbers = Self::empty();
        in_default_float_mode(|| numbers.push(text.trim(), 1, &Options::new()))?;
        numbers.scatter(&[], copies)?;
        Ok(numbers)
    }

    /// Whether the numbers are [costs](Options::with_costs) and some set is forbidden. The other
    /// predicates ignore forbidden sets.
    pub fn has_forbidden(&self) -> bool {
        self.forbidden.is_some()
    }

    /// The numbers as 64-bit integers.
    ///
    /// # Errors
    ///
    /// If a number is not an integer or does not fit, or memory is short.
    pub fn into_i64(self) -> Result<Vec<i64>> {
        fn narrowed(values: &[impl ToPrimitive]) -> Result<Vec<i64>> {
            if let Some(i) = values.iter().position(|x| x.to_i64().is_none()) {
                refuse!(None, "entry {i} does not fit a signed 64-bit integer; --float rounds it");
            }
            memory::collect(values.iter().map(|x| x.to_i64().unwrap_or_default()))
        }
        match self.into_integers()? {
            IntegerList::I64(values) => Ok(values),
            list => of_any!(list, values => narrowed(&values)),
        }
    }

    /// The numbers as 64-bit integers, with `None` for a forbidden set.
    ///
    /// # Errors
    ///
    /// If an allowed set's number is not an integer or does not fit, or memory is short.
    pub fn into_optional_i64(mut self) -> Result<Vec<Option<i64>>> {
        let (_, forbidden) = self.forbidden.take().unwrap_or_default();
        let values = self.into_i64()?.into_iter().enumerate();
        memory::collect(values.map(|(i, x)| (forbidden.get(i) != Some(&true)).then_some(x)))
    }

    /// The numbers as integers.
    ///
    /// # Errors
    ///
    /// If a number is not an integer, or memory is short.
    pub fn into_integers(self) -> Result<IntegerList> {
        match self.values {
            _ if self.has_forbidden() => Err(file_error("a forbidden set has no integer value")),
            Storage::Integers(list) => Ok(list),
            Storage::Floats(values, None) => {
                memory::collect(values.iter().map(|&x| x as i64)).map(IntegerList::I64)
            }
            Storage::Floats(_, Some((line, which))) | Storage::Fractions(_, (line, which)) => {
                refuse!(line, "{which} is not an exact integer")
            }
        }
    }

    /// The numbers as `f64`.
    ///
    /// # Errors
    ///
    /// If that would round an integer or a fraction, or memory is short.
    pub fn into_floats(self) -> Result<Vec<f64>> {
        if let Some((line, which)) = self.inexact {
            refuse!(line, "f64 would round {which}; --float allows that");
        }
        self.into_rounded_floats()
    }

    /// Whether [`Numbers::into_floats`] would have to round an integer or a fraction.
    pub fn need_rounding(&self) -> bool {
        self.inexact.is_some()
    }

    /// The nearest `f64` to each number.
    ///
    /// # Errors
    ///
    /// If memory is short.
    pub fn into_rounded_floats(self) -> Result<Vec<f64>> {
        let mut values = match self.values {
            Storage::Floats(values, _) => values,
            Storage::Integers(list) => in_default_float_mode(|| list.rounded())?,
            Storage::Fractions(values, _) => in_default_float_mode(|| rounded(&values))?,
        };
        let (infinity, forbidden) = self.forbidden.unwrap_or_default();
        for (value, is_forbidden) in values.iter_mut().zip(forbidden) {
            if is_forbidden {
                *value = infinity;
            }
        }
        Ok(values)
    }

    pub(in crate::format) fn bytes_each(&self) -> usize {
        match self.values {
            Storage::Integers(IntegerList::Big(_)) => size_of::<BigInt>(),
            Storage::Fractions(..) => size_of::<BigRational>(),
            _ => 8,
        }
    }

    /// Moves the numbers to the indices `places` of a list of `len`. If there is one number more
    /// than there are places, it fills the gaps.
    pub(in crate::format) fn scatter(&mut self, places: &[u32], len: usize) -> Result<()> {
        let count = self.len();
        if let Some((_, flags)) = &mut self.forbidden {
            memory::grow(flags, count - flags.len())?;
            flags.resize(count, false);
            scatter(flags, places, len)?;
        }
        match &mut self.values {
            Storage::Floats(values, _) => scatter(values, places, len),
            Storage::Fractions(values, _) => scatter(values, places, len),
            Storage::Integers(list) => of_any!(list, values => scatter(values, places, len)),
        }
    }

    /// Removes the first number, which must be a small integer.
    pub(in crate::format) fn remove_first(&mut self) {
        if let Some((_, flags)) = &mut self.forbidden {
            flags.remove(0);
        }
        match &mut self.values {
            Storage::Floats(values, _) => _ = values.remove(0),
            Storage::Fractions(values, _) => _ = values.remove(0),
            Storage::Integers(list) => of_any!(list, values => _ = values.remove(0)),
        }
    }

    /// Each number as text that reads back as the same. Fails if one has been rounded.
    #[cfg(feature = "cli")]
    pub(in crate::format) fn spelled(&self) -> Result<impl Iterator<Item = String>> {
        if let (Storage::Floats(..), Some((line, which))) = (&self.values, &self.inexact) {
            refuse!(*line, "f64 would round {which}, and other values are floats");
        }
        Ok((0..self.len()).map(|i| match (&self.forbidden, &self.values) {
            (Some((infinity, flags)), _) if flags.get(i) == Some(&true) => infinity.to_string(),
            (_, Storage::Floats(values, Some(_))) => format!("{:?}", values[i]),
            _ => self.entry(i).to_string(),
        }))
    }

    pub(in crate::format) fn entry(&self, i: usize) -> Number {
        match &self.values {
            Storage::Integers(list) => of_any!(list, values => {
                values[i].to_i64().map_or_else(|| big(values[i].to_owned()).into(), Number::Small)
            }),
            Storage::Floats(values, _) if !is_plainly_integer(values[i]) => Number::Real(values[i]),
            Storage::Floats(values, _) => Number::Small(values[i] as i64),
            Storage::Fractions(values, _) if values[i].is_integer() => {
                values[i].to_integer().into()
            }
            Storage::Fractions(values, _) => Number::Fraction(values[i].clone().into()),
        }
    }

    pub(in crate::format) fn empty() -> Self {
        Self::of_integers(IntegerList::I64(Vec::new()))
    }

    pub(in crate::format) fn of_integers(list: IntegerList) -> Self {
        let inexact = of_any!(&list, values => values.iter().position(|x| !is_exact(x)));
        let inexact = inexact.map(|i| (None, format!("the integer at entry {i}")));
        Self { values: Storage::Integers(list), has_reals: false, inexact, forbidden: None }
    }

    pub(in crate::format) fn of_floats(mut values: Vec<f64>, options: &Options) -> Result<Self> {
        let mut forbidden = None;
        if let Some(infinity) = options.goal.map(Goal::forbidden).filter(|x| values.contains(x)) {
            forbidden = Some((infinity, memory::collect(values.iter().map(|&x| x == infinity))?));
            for x in values.iter_mut().filter(|x| **x == infinity) {
                *x = 0.0;
            }
        }
        if let Some(i) = values.iter().position(|&x| !is_allowed(x, options)) {
            refuse!(None, "entry {i} is {}, which {}", values[i], not_finite(options));
        }
        let fraction = values.iter().position(|&x| !is_plainly_integer(x));
        let fraction = fraction.map(|i| (None, format!("entry {i}, {:?},", values[i])));
        let values = Storage::Floats(values, fraction);
        Ok(Self { values, has_reals: true, inexact: None, forbidden })
    }

    /// Appends `x`, without a check that `f64` represents it.
    #[inline]
    pub(in crate::format) fn push_short(&mut self, x: i64) -> Result<()> {
        match &mut self.values {
            Storage::Integers(IntegerList::I64(values)) => memory::push(values, x),
            Storage::Integers(list) => push_integer(list, x.into()),
            Storage::Floats(values, _) => memory::push(values, x as f64),
            Storage::Fractions(values, _) => push_big(values, big(x).into()),
        }
    }

    /// A faster [`Numbers::push`] for a `field` whose nearest float, `value`, is already known.
    #[inline]
    pub(in crate::format) fn push_parsed(
        &mut self,
        field: &str,
        value: f64,
        line: usize,
        options: &Options,
    ) -> Result<()> {
        match &mut self.values {
            Storage::Floats(values, Some(_)) if is_plain_fraction(value) => {
                memory::push(values, value)
            }
            _ => self.push(field, line, options),
        }
    }

    /// Parses `field` and appends it, widening the type of the list if necessary.
    #[inline]
    pub(in crate::format) fn push(
        &mut self,
        field: &str,
        line: usize,
        options: &Options,
    ) -> Result<()> {
        let field = &*with_point(field, options);
        let number = parse_value(field).map_err(|cause| parse_error(line, cause))?;
        self.push_number(number, field, line, options)
    }

    /// Appends the `number` that `field` spells.
    #[inline]
    pub(in crate::format) fn push_number(
        &mut self,
        number: Number,
        field: &str,
        line: usize,
        options: &Options,
    ) -> Result<()> {
        // `3.0` and `3e2` are integers, but written as floats. `true` is not.
        let is_real = matches!(number, Number::Real(_))
            || (field.contains(['.', 'e', 'E']) && !field.starts_with(char::is_alphabetic));
        let is_exact = match &number {
            Number::Real(x) if options.goal.map(Goal::forbidden) == Some(*x) => {
                let len = self.len();
                let (_, forbidden) = self.forbidden.get_or_insert((*x, Vec::new()));
                memory::grow(forbidden, len + 1 - forbidden.len())?;
                forbidden.resize(len, false);
                forbidden.push(true);
                return self.push_short(0);
            }
            Number::Real(x) if !is_allowed(*x, options) => {
                refuse!(line, "{} {}", quoted(field), not_finite(options))
            }
            Number::Small(x) if !is_real => is_exact(x),
            Number::Big(x) if !is_real && self.inexact.is_none() => is_exact(&**x),
            Number::Fraction(x) if self.inexact.is_none() => as_float(x).is_some(),
            _ => true,
        };
        if !is_exact && self.inexact.is_none() {
            let kind = if let Number::Fraction(_) = number { "fraction" } else { "integer" };
            self.inexact = Some((Some(line), format!("the {kind} {}", quoted(field))));
        }
        self.has_reals |= is_real;
        match (&mut self.values, number) {
            (_, Number::Small(x)) => self.push_short(x),
            (Storage::Floats(all, _), Number::Big(x)) => {
                memory::push(all, x.to_f64().unwrap_or(f64::NAN))
            }
            (Storage::Floats(all, _), Number::Real(x)) => memory::push(all, x),
            (Storage::Integers(list), Number::Big(x)) => push_integer(list, *x),
            (Storage::Floats(all, Some(_)), Number::Fraction(x)) => {
                memory::push(all, x.to_f64().unwrap_or(f64::NAN))
            }
            (Storage::Fractions(all, _), Number::Big(x)) => push_big(all, (*x).into()),
            (Storage::Fractions(all, _), Number::Fraction(x)) => push_big(all, *x),
            (_, number) => self.widen(number, (Some(line), quoted(field))),
        }
    }

    /// Appends the first fraction or the first float, which is this `example`.
    #[cold]
    fn widen(&mut self, number: Number, example: Example) -> Result<()> {
        let values = std::mem::replace(&mut self.values, Self::empty().values);
        let before = Self { values, ..Self::empty() };
        self.values = match number {
            Number::Fraction(x) => {
                let mut values = before.into_fractions()?;
                push_big(&mut values, *x)?;
                Storage::Fractions(values, example)
            }
            Number::Real(x) => {
                let mut values = before.into_rounded_floats()?;
                memory::push(&mut values, x)?;
                Storage::Floats(values, Some(example))
            }
            Number::Small(_) | Number::Big(_) => before.values,
        };
        Ok(())
    }
}

/// The float that equals `x`, if there is one.
pub fn as_float(x: &BigRational) -> Option<f64> {
    x.to_f64().filter(|&nearest| BigRational::from_float(nearest).as_ref() == Some(x))
}

fn rounded(values: &[impl ToPrimitive]) -> Result<Vec<f64>> {
    memory::collect(values.iter().map(|x| x.to_f64().unwrap_or(f64::NAN)))
}

fn scatter<T: Clone + Default>(values: &mut Vec<T>, places: &[u32], len: usize) -> Result<()> {
    let all = memory::filled(len, values.get(places.len()).cloned().unwrap_or_default())?;
    for (&place, value) in places.iter().zip(std::mem::replace(values, all)) {
        values[place as usize] = value;
    }
    Ok(())
}

fn push_integer(list: &mut IntegerList, x: BigInt) -> Result<()> {
    let mut values = std::mem::replace(list, IntegerList::I64(Vec::new())).into_big()?;
    push_big(&mut values, x)?;
    *list = IntegerList::Big(values);
    Ok(())
}

fn push_big<T>(values: &mut Vec<T>, x: T) -> Result<()> {
    // The digits of big integers cannot be allocated fallibly, so check for room in advance.
    if values.len().is_multiple_of(1 << 16) {
        memory::probe(64 << 20)?;
    }
    memory::push(values, x)
}

/// Whether `x` is an integer in the range where `f64` represents every integer.
fn is_plainly_integer(x: f64) -> bool {
    x.fract() == 0.0 && x.abs() <= EXACT_BELOW as f64
}

fn is_allowed(x: f64, options: &Options) -> bool {
    x.is_finite() || (options.logarithms && x == f64::NEG_INFINITY)
}

fn not_finite(options: &Options) -> String {
    let hint = |goal: Goal| format!(", nor the {} that forbids a set here", goal.forbidden());
    format!("is not a finite number{}", options.goal.map(hint).unwrap_or_default())
}

/// Fails unless an array of this shape can be read as a list in bit-mask order.
pub fn check_shape(shape: &[usize]) -> Result<()> {
    if shape.iter().filter(|&&len| len != 1).count() <= 1 || shape.iter().all(|&len| len == 2) {
        return Ok(());
    }
    Err(file_error(format!("the array has the shape {shape:?}; it must be flat, or 2 × … × 2")))
}
