//! Expressions in which every operand has the width of its operator. Verilog then wraps just where Rust does.

use std::fmt;

/// Some bits of a named value.
#[derive(Clone, Debug, PartialEq)]
pub struct Slice {
    pub name: String,
    pub low: usize,
    pub width: usize,
    /// The width of all of it.
    pub of: usize,
}

impl Slice {
    pub fn whole(name: String, width: usize) -> Self {
        Self { name, low: 0, width, of: width }
    }

    /// A one for each of its bits.
    pub fn mask(&self) -> u64 {
        ones(self.width) << self.low
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// With a width of 0, it takes that of whatever it meets.
    Number {
        value: u64,
        width: usize,
    },
    Slice(Slice),
    /// A concatenation, from bit 0 upwards.
    Join(Vec<Expr>),
    Unary(&'static str, Box<Expr>),
    Binary(Box<Expr>, &'static str, Box<Expr>),
    /// `width` bits of a name, from a place that varies.
    Select {
        from: Slice,
        at: Box<Expr>,
        width: usize,
    },
}

fn ones(width: usize) -> u64 {
    u64::MAX.checked_shr(64_u32.saturating_sub(width as u32)).unwrap_or(0)
}

fn zeros(width: usize) -> Expr {
    Expr::Number { value: 0, width }
}

fn is_bitwise(operator: &str) -> bool {
    matches!(operator, "&" | "|" | "^")
}

/// Arithmetic on literals and the indices of loops. It wraps, as `i - 1` under `if i > 0` is unrolled for 0 too.
fn folded(a: u64, operator: &str, b: u64) -> Option<u64> {
    Some(match operator {
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "<<" => a.wrapping_shl(b as u32),
        ">>" => a.wrapping_shr(b as u32),
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        _ => return None,
    })
}

impl Expr {
    pub fn width(&self) -> usize {
        match self {
            Self::Number { width, .. } | Self::Slice(Slice { width, .. }) | Self::Select { width, .. } => *width,
            Self::Join(pieces) => pieces.iter().map(Self::width).sum(),
            Self::Unary("~", inner) | Self::Binary(inner, "+" | "-" | "&" | "|" | "^" | "<<" | ">>", _) => {
                inner.width()
            }
            Self::Unary(..) | Self::Binary(..) => 1,
        }
    }

    /// Its pieces from bit 0 upwards, of which there is one unless it is a concatenation.
    pub fn pieces(&self) -> &[Self] {
        if let Self::Join(pieces) = self { pieces } else { std::slice::from_ref(self) }
    }

    /// Shows `visit` the bits of each name that it reads, and whether they are used as a pattern of bits and not as a number.
    pub fn reads<'a>(&'a self, as_bits: bool, visit: &mut impl FnMut(&'a Slice, bool)) {
        match self {
            Self::Number { .. } => {}
            Self::Slice(part) => visit(part, as_bits),
            Self::Join(pieces) => pieces.iter().for_each(|piece| piece.reads(as_bits, visit)),
            Self::Unary(_, inner) => inner.reads(as_bits, visit),
            Self::Binary(left, operator, right) => {
                [left, right].iter().for_each(|it| it.reads(is_bitwise(operator), visit))
            }
            Self::Select { from, at, .. } => {
                visit(from, true);
                at.reads(false, visit);
            }
        }
    }

    /// Neighbouring numbers, and neighbouring bits of one name, become one piece.
    pub fn join(pieces: impl IntoIterator<Item = Self>) -> Self {
        let mut all: Vec<Self> = Vec::new();
        for piece in pieces.into_iter().flat_map(|piece| piece.pieces().to_vec()).filter(|piece| piece.width() > 0) {
            match (all.last_mut(), piece) {
                (Some(Self::Number { value, width }), Self::Number { value: above, width: more })
                    if *width + more <= 64 =>
                {
                    (*value, *width) = (*value | above << *width, *width + more);
                }
                (Some(Self::Slice(below)), Self::Slice(part))
                    if below.name == part.name && below.low + below.width == part.low =>
                {
                    below.width += part.width;
                }
                (_, piece) => all.push(piece),
            }
        }
        if all.len() == 1 { all.remove(0) } else { Self::Join(all) }
    }

    /// `width` bits from `low` upwards. Those past the top are zero.
    pub fn slice(&self, low: usize, width: usize) -> Result<Self, String> {
        let whole = self.width();
        Ok(match self {
            Self::Number { value, .. } => {
                Self::Number { value: value.checked_shr(low as u32).unwrap_or(0) & ones(width), width }
            }
            _ if width == 0 || low >= whole => zeros(width),
            _ if low + width > whole => Self::join([self.slice(low, whole - low)?, zeros(low + width - whole)]),
            _ if width == whole => self.clone(),
            Self::Slice(part) => Self::Slice(Slice { low: part.low + low, width, ..part.clone() }),
            Self::Join(pieces) => {
                let (mut at, mut taken) = (0, Vec::new());
                for piece in pieces {
                    let (from, to) = (low.max(at), (low + width).min(at + piece.width()));
                    if from < to {
                        taken.push(piece.slice(from - at, to - from)?);
                    }
                    at += piece.width();
                }
                Self::join(taken)
            }
            Self::Unary("~", inner) => Self::not(inner.slice(low, width)?),
            Self::Binary(left, operator, right)
                if is_bitwise(operator) || low == 0 && matches!(*operator, "+" | "-") =>
            {
                Self::binary(left.slice(low, width)?, operator, right.slice(low, width)?)?
            }
            _ => return Err(format!("`{self}` cannot be sliced; put it in a local signal first")),
        })
    }

    pub fn not(inner: Self) -> Self {
        match inner {
            Self::Unary("~", twice) => *twice,
            Self::Number { value, width } if width > 0 => Self::Number { value: !value & ones(width), width },
            inner => Self::Unary("~", Box::new(inner)),
        }
    }

    pub fn binary(left: Self, operator: &'static str, right: Self) -> Result<Self, String> {
        let width = left.width();
        match (&left, operator, &right) {
            (&Self::Number { value: a, width: 0 }, _, &Self::Number { value: b, width: 0 }) => {
                if let Some(value) = folded(a, operator, b) {
                    return Ok(Self::Number { value, width: 0 });
                }
            }
            (Self::Number { value, width: 0 }, "<<" | ">>", _) => {
                return Err(format!("`{value} {operator} {right}` has no width; write `bits::<N>({value})`"));
            }
            (_, "<<", &Self::Number { value, .. }) => {
                let places = width.min(value as usize);
                return Ok(Self::join([zeros(places), left.slice(0, width - places)?]));
            }
            (_, ">>", &Self::Number { value, .. }) => return left.slice(value as usize, width),
            (_, "<<" | ">>", _) => return Ok(Self::Binary(Box::new(left), operator, Box::new(right))),
            (_, "*", _) => return Err(format!("`{left} * {right}` is a multiplier, which is not supported")),
            _ => {}
        }
        // An index may be compared with a number that it is too narrow to hold.
        let needed = |it: &Self| match *it {
            Self::Number { value, width: 0 } => value.checked_ilog2().map_or(1, |top| top as usize + 1),
            _ => it.width(),
        };
        let width = needed(&left).max(needed(&right));
        let (left, right) = (left.slice(0, width)?, right.slice(0, width)?);
        let wired = match (operator, &right) {
            ("&", &Self::Number { value, .. }) => left.masked(value),
            ("|", _) => left.overlaid(&right),
            _ => None,
        };
        Ok(wired.unwrap_or_else(|| Self::Binary(Box::new(left), operator, Box::new(right))))
    }

    /// The bits under a mask, if that is one run of ones.
    fn masked(&self, mask: u64) -> Option<Self> {
        let (low, count) = (mask.trailing_zeros() as usize, mask.count_ones() as usize);
        let kept = (mask != 0 && mask == ones(count) << low).then(|| self.slice(low, count).ok())??;
        Self::join([zeros(low), kept]).slice(0, self.width()).ok()
    }

    /// The OR of two values, if in every bit one of them is zero.
    fn overlaid(&self, other: &Self) -> Option<Self> {
        let mut cuts = vec![0];
        for side in [self, other] {
            cuts.extend(
                side.pieces()
                    .iter()
                    .scan(0, |at, piece| Some(std::mem::replace(at, *at + piece.width()) + piece.width())),
            );
        }
        cuts.sort_unstable();
        cuts.dedup();
        let piece = |cut: &[usize]| match [self, other].map(|side| side.slice(cut[0], cut[1] - cut[0]).ok()) {
            [Some(Self::Number { value: 0, .. }), kept] | [kept, Some(Self::Number { value: 0, .. })] => kept,
            _ => None,
        };
        Some(Self::join(cuts.windows(2).map(piece).collect::<Option<Vec<_>>>()?))
    }

    /// As an operand of `outer`. Brackets stand wherever a reader would need to know which operator binds tighter.
    fn operand(&self, outer: &str) -> String {
        match self {
            &Self::Number { value, width } if is_bitwise(outer) => pattern(value, width),
            Self::Binary(_, inner, _) if *inner == outer && is_bitwise(outer) => self.to_string(),
            Self::Unary("~", _) => self.to_string(),
            Self::Binary(..) | Self::Unary(..) => format!("({self})"),
            _ => self.to_string(),
        }
    }
}

/// A number whose single bits matter.
pub fn pattern(value: u64, width: usize) -> String {
    if width <= 16 { format!("{width}'b{value:0width$b}") } else { format!("{width}'h{value:x}") }
}

impl fmt::Display for Slice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, low, width, of } = self;
        match width {
            _ if width == of => write!(f, "{name}"),
            1 => write!(f, "{name}[{low}]"),
            _ => write!(f, "{name}[{}:{low}]", low + width - 1),
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            &Self::Number { value, width } if width == 1 || width > 10 && value == ones(width) => {
                f.write_str(&pattern(value, width))
            }
            Self::Number { value, width } => write!(f, "{width}'d{value}"),
            Self::Slice(part) => part.fmt(f),
            Self::Join(pieces) => {
                write!(f, "{{{}}}", pieces.iter().rev().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
            Self::Unary(operator, inner) if matches!(**inner, Self::Unary(..)) => write!(f, "{operator}({inner})"),
            Self::Unary(operator, inner) => write!(f, "{operator}{}", inner.operand("")),
            Self::Binary(left, operator, right) => {
                write!(f, "{} {operator} {}", left.operand(operator), right.operand(operator))
            }
            Self::Select { from, at, width: 1 } => write!(f, "{from}[{at}]"),
            Self::Select { from, at, width } => write!(f, "{from}[{at} +: {width}]"),
        }
    }
}
