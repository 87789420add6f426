//! How a certificate spells each kind of number.

use fdc_problem::decimal::{parse, text};
use fdc_problem::{Range, Rational};
use serde::de::{self, Unexpected};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A number, or a list of them, in a certificate.
pub trait Json: Sized {
    /// Writes it.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
    /// Reads it.
    fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
}

impl Json for f64 {
    /// Leaves the `.0` off whole numbers, of which a large certificate has millions.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let whole = self.abs() > 1.0 && self.abs() < 1e15 && self.fract() == 0.0;
        if whole { serializer.serialize_i64(*self as i64) } else { serializer.serialize_f64(*self) }
    }

    fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Deserialize::deserialize(deserializer)
    }
}

impl Json for Rational {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&text(self))
    }

    /// A string is exact. A JSON number stands for the nearest double, as it does among doubles.
    fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = serde_json::Value::deserialize(deserializer)?;
        value.as_str().map_or_else(|| value.as_f64().and_then(Self::from_float), parse).ok_or_else(|| {
            let shown: String = value.to_string().chars().take(40).collect();
            de::Error::invalid_value(
                Unexpected::Other(&shown),
                &"a decimal or a fraction of at most 4000 digits",
            )
        })
    }
}

struct Lent<'a, T>(&'a T);

impl<T: Json> Serialize for Lent<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

#[derive(Deserialize)]
struct Owned<T: Json>(#[serde(with = "Json")] T);

impl<T: Json> Json for Vec<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(Lent))
    }

    fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(<Vec<Owned<T>> as Deserialize>::deserialize(deserializer)?
            .into_iter()
            .map(|item| item.0)
            .collect())
    }
}

impl<T: Json> Json for Option<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Serialize::serialize(&self.as_ref().map(Lent), serializer)
    }

    fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(<Option<Owned<T>> as Deserialize>::deserialize(deserializer)?.map(|item| item.0))
    }
}

impl<T: Json> Json for Range<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (Lent(&self.low), Lent(&self.high)).serialize(serializer)
    }

    fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (Owned(low), Owned(high)) = Deserialize::deserialize(deserializer)?;
        Ok(Self { low, high })
    }
}
