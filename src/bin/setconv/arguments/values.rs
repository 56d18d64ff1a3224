//! Parses the values of arguments.

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use setconv::format::Numbers;
use setconv::names::Named;
use setconv::{BigInt, BigRational, Operation};

/// Declares an enum of the command line whose values each stand for an operation.
macro_rules! operations {
    ($name:ident { $($(#[$attribute:meta])* $choice:ident => $value:ident,)* }) => {
        #[derive(Clone, Copy, ValueEnum)]
        pub enum $name {
            $($(#[$attribute])* $choice,)*
        }

        impl From<$name> for Operation {
            fn from(choice: $name) -> Self {
                match choice {
                    $($name::$choice => Self::$value,)*
                }
            }
        }
    };
}

operations!(ProductName {
    /// Disjoint, with union S
    Subset => Convolve,
    /// With union S
    Cover => Cover,
    /// With intersection S
    Intersect => Intersect,
    /// With symmetric difference S
    Xor => Xor,
    /// Disjoint, within S
    Packing => Packing,
});

operations!(TransformName {
    Zeta => Zeta,
    Mobius => Mobius,
    SupersetZeta => SupersetZeta,
    SupersetMobius => SupersetMobius,
    Walsh => Walsh,
});

/// Parses one of the library's enums by the names that it lists.
pub fn named<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let choices = || {
        T::NAMES.iter().map(|entry| {
            let choice = PossibleValue::new(entry.name).aliases(entry.aliases);
            if entry.help.is_empty() { choice } else { choice.help(entry.help) }
        })
    };
    // The first parser has already rejected a difference in case, unless the flag ignores it.
    PossibleValuesParser::new(choices()).try_map(move |text| {
        let position = choices().position(|choice| choice.matches(&text, true));
        position
            .map(|position| T::NAMES[position].value)
            .ok_or("it must be one of the listed values")
    })
}

/// A point at which a polynomial is evaluated.
#[derive(Clone)]
pub enum Point {
    Integers([BigInt; 2]),
    Fractions([BigRational; 2]),
    Floats([f64; 2]),
}

pub fn point(text: &str) -> Result<Point, &'static str> {
    fn both<T>(
        parts: &[Numbers; 2],
        convert: impl Fn(Numbers) -> setconv::Result<Vec<T>>,
    ) -> Option<[T; 2]> {
        let [x, y] = parts.clone().map(|numbers| convert(numbers).ok()?.pop());
        Some([x?, y?])
    }
    let parsed = text.split_once(',').and_then(|(x, y)| {
        let parts = &[Numbers::repeated(x, 1).ok()?, Numbers::repeated(y, 1).ok()?];
        let integers =
            both(parts, |numbers| numbers.into_integers()?.into_big()).map(Point::Integers);
        let exact = integers.or_else(|| both(parts, Numbers::into_fractions).map(Point::Fractions));
        exact.or_else(|| both(parts, Numbers::into_floats).map(Point::Floats))
    });
    parsed.ok_or("it must be two numbers, as in 1,2 or 1/2,-3/4 or 0.5,2")
}

pub fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&tolerance| tolerance >= 0.0)
        .ok_or("it must be 0, a positive number or inf")
}

/// Parses a number of bytes, with K, M, G or T for the powers of 1024.
pub fn size(text: &str) -> Result<u64, &'static str> {
    let text = text.to_uppercase();
    let text = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
    let with_unit = (1..)
        .zip(['K', 'M', 'G', 'T'])
        .find_map(|(power, unit)| Some((text.strip_suffix(unit)?, power)));
    let (number, power) = with_unit.unwrap_or((text, 0));
    let number = number.trim().parse().ok().filter(|&number: &f64| number >= 0.0);
    number
        .map(|number| (number * 1024f64.powi(power)) as u64)
        .ok_or("it must be a size, such as 8G or 500M")
}

/// Splits a list of names at commas, except inside quotes or a tuple such as `(0, 1)`.
pub fn names(list: &str) -> impl Iterator<Item = String> {
    let mut is_quoted = false;
    let mut depth = 0;
    let is_separator = move |c: char| {
        is_quoted ^= c == '"';
        depth += i64::from(!is_quoted && c == '(') - i64::from(!is_quoted && c == ')');
        c == ',' && !is_quoted && depth <= 0
    };
    list.split(is_separator).map(str::trim).filter(|name| !name.is_empty()).map(|name| {
        let inner = name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inner.map_or(name.into(), |inner| inner.replace("\"\"", "\""))
    })
}

pub fn ends(text: &str) -> Result<(String, String), &'static str> {
    let both = <[String; 2]>::try_from(Vec::from_iter(names(text)));
    both.map(Into::into).map_err(|_| "it must be two columns, as in source,target or 2,3")
}
