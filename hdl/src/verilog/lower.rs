//! From rust-hdl's syntax tree to statements with exact widths. Loops are unrolled.

use super::expression::{Expr, Slice};
use crate::prelude::ast::{
    VerilogBlockOrConditional as Otherwise, VerilogExpression as Tree, VerilogOp as Op, VerilogOpUnary as Unary,
    VerilogStatement as Written,
};
use evalexpr::{ContextWithMutableVariables, HashMapContext};
use std::collections::HashMap;

#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    Assign(Slice, Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// An arm without a label is the default.
    Case(Expr, Vec<(Option<Expr>, Vec<Statement>)>),
}

impl Statement {
    /// As [`Expr::reads`], with the labels of a `case`.
    pub fn reads<'a>(&'a self, visit: &mut impl FnMut(&'a Slice, bool)) {
        let (Self::Assign(_, value) | Self::If(value, ..) | Self::Case(value, _)) = self;
        value.reads(false, visit);
        match self {
            Self::Assign(..) => {}
            Self::If(_, then, otherwise) => then.iter().chain(otherwise).for_each(|it| it.reads(visit)),
            Self::Case(_, arms) => {
                arms.iter().filter_map(|arm| arm.0.as_ref()).for_each(|label| label.reads(false, visit));
                arms.iter().flat_map(|arm| &arm.1).for_each(|it| it.reads(visit));
            }
        }
    }
}

/// What the names in one block's syntax tree stand for.
#[derive(Default)]
pub struct Scope {
    pub signals: HashMap<String, Expr>,
    /// By their names in Verilog.
    pub constants: HashMap<String, u64>,
    loops: Vec<(String, usize)>,
}

impl Scope {
    pub fn statements(&mut self, block: &[Written]) -> Result<Vec<Statement>, String> {
        let mut all = Vec::new();
        for statement in block {
            match statement {
                Written::Assignment(target, value) => all.extend(assign(&self.value(target)?, &self.value(value)?)?),
                Written::SliceAssignment { base, width, offset, replacement } => {
                    let target = self.slice(&self.value(base)?, offset, *width)?;
                    all.extend(assign(&target, &self.value(replacement)?)?);
                }
                Written::If(choice) => {
                    let otherwise = match &choice.otherwise {
                        Otherwise::Block(block) => self.statements(block)?,
                        Otherwise::Conditional(next) => self.statements(std::slice::from_ref(next))?,
                        Otherwise::None => Vec::new(),
                    };
                    all.push(Statement::If(self.value(&choice.test)?, self.statements(&choice.then)?, otherwise));
                }
                Written::Match(choice) => {
                    let (subject, mut arms) = (self.value(&choice.test)?, Vec::new());
                    for arm in &choice.cases {
                        let label = match arm.condition.parse() {
                            Ok(value) => Some(Expr::Number { value, width: subject.width() }),
                            Err(_) if arm.condition == "default" => None,
                            Err(_) => Some(self.named(&arm.condition)?),
                        };
                        arms.push((label, self.statements(&arm.block)?));
                    }
                    all.push(Statement::Case(subject, arms));
                }
                Written::Loop(repeated) => {
                    for index in repeated.from.as_usize()..repeated.to.as_usize() {
                        self.loops.push((repeated.index.clone(), index));
                        all.extend(self.statements(&repeated.block)?);
                        self.loops.pop();
                    }
                }
                Written::Macro(block) => all.extend(self.statements(block)?),
                Written::Comment(_) => {}
                Written::Link(_) => return Err("`link` and `join` are not supported".to_owned()),
            }
        }
        Ok(all)
    }

    /// A loop's index, a state such as `Step$Off`, or a signal such as `stage[i-1]$d$next`.
    fn named(&self, path: &str) -> Result<Expr, String> {
        if let Some((_, index)) = self.loops.iter().rfind(|it| it.0 == path) {
            return Ok(Expr::Number { value: *index as u64, width: 0 });
        }
        let mut key = path.strip_suffix("$next").unwrap_or(path).to_owned();
        while let Some((list, (index, rest))) =
            key.split_once('[').and_then(|(list, rest)| Some((list, rest.split_once(']')?)))
        {
            let mut indices = HashMapContext::new();
            self.loops.iter().for_each(|(name, value)| drop(indices.set_value(name.clone(), (*value as i64).into())));
            let index =
                evalexpr::eval_int_with_context(index, &indices).map_err(|error| format!("`{path}`: {error}"))?;
            key = format!("{list}${index}{rest}");
        }
        self.signals
            .get(&key)
            .cloned()
            .ok_or_else(|| format!("`{path}` is no signal; a Rust constant must be a `Constant`"))
    }

    fn value(&self, tree: &Tree) -> Result<Expr, String> {
        match tree {
            Tree::Signal(path) => self.named(path),
            Tree::Literal(literal) => {
                let text = format!("{literal:x}");
                let (width, digits) = text.split_once("'h").unwrap_or_default();
                let value = u64::from_str_radix(digits, 16).map_err(|error| format!("`{text}`: {error}"))?;
                Ok(Expr::Number { value, width: usize::from(width == "1") })
            }
            Tree::Paren(inner) => self.value(inner),
            Tree::Cast(inner, width) => self.value(inner)?.slice(0, *width),
            Tree::Binary(left, operator @ (Op::Shl | Op::Shr), places) => {
                Expr::binary(self.value(left)?, symbol(operator), self.place(places)?)
            }
            Tree::Binary(left, operator, right) => {
                Expr::binary(self.value(left)?, symbol(operator), self.value(right)?)
            }
            Tree::Unary(Unary::Not, inner) => Ok(Expr::not(self.value(inner)?)),
            Tree::Unary(Unary::All, inner) => Ok(Expr::Unary("&", Box::new(self.value(inner)?))),
            Tree::Unary(Unary::Any, inner) => Ok(Expr::Unary("|", Box::new(self.value(inner)?))),
            Tree::Unary(Unary::Xor, inner) => Ok(Expr::Unary("^", Box::new(self.value(inner)?))),
            Tree::Index(base, at) => self.slice(&self.value(base)?, at, 1),
            Tree::Slice(base, width, at) => self.slice(&self.value(base)?, at, *width),
            Tree::IndexReplace(base, at, bit) => {
                let (base, Expr::Number { value: at, .. }) = (self.value(base)?, self.place(at)?) else {
                    return Err("`replace_bit` needs a fixed place".to_owned());
                };
                if at >= base.width() as u64 {
                    return Err(format!("`{base}` has no bit {} for `replace_bit`", at.cast_signed()));
                }
                let above = at as usize + 1;
                Ok(Expr::join([base.slice(0, above - 1)?, self.value(bit)?, base.slice(above, base.width() - above)?]))
            }
            Tree::Unary(Unary::Neg, _) | Tree::Signed(_) | Tree::Unsigned(_) => {
                Err("signed numbers are not supported".to_owned())
            }
        }
    }

    /// A bit's place. If it is a constant's value, it is that number.
    fn place(&self, tree: &Tree) -> Result<Expr, String> {
        let place = self.value(tree)?;
        let Expr::Slice(part) = &place else { return Ok(place) };
        let value = self.constants.get(&part.name).map(|value| (value & part.mask()) >> part.low);
        Ok(value.map_or(place, |value| Expr::Number { value, width: 0 }))
    }

    fn slice(&self, base: &Expr, at: &Tree, width: usize) -> Result<Expr, String> {
        match (base, self.place(at)?) {
            (_, Expr::Number { value, .. }) => base.slice(value as usize, width),
            (Expr::Slice(from), at) if from.width == from.of => {
                let at = Box::new(at.slice(0, from.of.next_power_of_two().ilog2() as usize)?);
                Ok(Expr::Select { from: from.clone(), at, width })
            }
            (_, at) => Err(format!("`{base}` cannot be indexed by `{at}`; put it in a local signal first")),
        }
    }
}

fn symbol(operator: &Op) -> &'static str {
    match operator {
        Op::Add => "+",
        Op::Sub => "-",
        Op::Mul => "*",
        Op::BitAnd | Op::LogicalAnd => "&",
        Op::BitOr | Op::LogicalOr => "|",
        Op::BitXor => "^",
        Op::Shl => "<<",
        Op::Shr => ">>",
        Op::Eq => "==",
        Op::Ne => "!=",
        Op::Lt => "<",
        Op::Le => "<=",
        Op::Gt => ">",
        Op::Ge => ">=",
    }
}

/// One statement for each field of the target.
fn assign(target: &Expr, value: &Expr) -> Result<Vec<Statement>, String> {
    let (mut at, mut all, mut written) = (0, Vec::new(), Vec::new());
    for field in target.pieces() {
        let Expr::Slice(part) = field else { return Err(format!("`{target}` cannot be assigned")) };
        let (mut new, mut is_stale) = (value.slice(at, part.width)?, false);
        new.reads(false, &mut |read, _| is_stale |= written.contains(&&read.name));
        if is_stale {
            return Err(format!("`{value}` reads a field of the struct that it is assigned to"));
        }
        // Where all pieces but one keep their bits, as after `replace_bit`, that one is assigned alone.
        let (mut part, mut changed, mut low) = (part.clone(), Vec::new(), part.low);
        for piece in new.pieces() {
            let place = Slice { low, width: piece.width(), ..part.clone() };
            low += piece.width();
            if *piece != Expr::Slice(place.clone()) {
                changed.push((place, piece.clone()));
            }
        }
        at += part.width;
        if let Ok([alone]) = <[_; 1]>::try_from(changed) {
            (part, new) = alone;
        }
        field.reads(false, &mut |read, _| written.push(&read.name));
        all.push(Statement::Assign(part, new));
    }
    Ok(all)
}
