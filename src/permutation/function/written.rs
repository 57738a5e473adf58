//! A function that was given as expressions.
//!
//! A few bytes of text can stand for a large table, so none is made until it is needed.

use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::sync::atomic::{AtomicBool, Ordering};

use once_cell::race::OnceBox;

use super::{
    ExpressionError, FunctionBuilder, NamedMaps, Notation, Source, Sum,
    parser::parse,
    scope::{Scope, Variables},
    source::without_generator,
    terms::Summands,
};
use crate::algebra::{Element, Field};

pub(super) struct Written {
    pub(super) field: Field,
    pub(super) inputs: usize,
    pub(super) source: Arc<Source>,
    constant: Vec<Element>,
    summands: Summands,
    text_len: usize,
    sum: OnceBox<Sum>,
    was_evaluated: AtomicBool,
}

impl Written {
    pub(super) fn parse<S: AsRef<str>>(
        notation: &Notation,
        inputs: usize,
        expressions: &[S],
        NamedMaps { names, tables }: NamedMaps,
    ) -> Result<Self, ExpressionError> {
        let scope = Scope {
            notation,
            variables: Variables::Numbered(inputs),
            names: &names,
            maps: &tables,
        };
        let (mut constant, mut summands) = (Vec::new(), Summands::default());
        // A table's entry takes at least a digit and a comma.
        let mut text_len = tables.iter().map(|table| 2 * table.len()).sum();
        for (output, text) in expressions.iter().map(S::as_ref).enumerate() {
            let expression = parse(&scope, output, text)?;
            constant.push(expression.constant);
            summands.push(output, expression);
            text_len += text.len();
        }
        summands.sort();
        let rewrite = |text: &S| without_generator(text.as_ref(), notation.generator.as_ref());
        Ok(Self {
            field: notation.field.clone(),
            inputs,
            source: Arc::new(Source {
                expressions: expressions.iter().map(rewrite).collect(),
                names,
                maps: tables.into(),
            }),
            constant,
            summands,
            text_len,
            sum: OnceBox::new(),
            was_evaluated: AtomicBool::new(false),
        })
    }

    pub(super) fn outputs(&self) -> usize {
        self.constant.len()
    }

    pub(super) fn sum(&self) -> &Sum {
        self.sum.get_or_init(|| {
            let mut builder = FunctionBuilder::new(&self.field, self.inputs, self.outputs());
            builder.sum.constant.clone_from(&self.constant);
            (self.summands).add_to(&mut builder, &self.source.maps, self.text_len);
            Box::new(builder.into_sum())
        })
    }

    /// One point is not worth the tables. Whoever asks for a second is likely to ask for many.
    pub(super) fn evaluate(&self, point: &[Element]) -> Vec<Element> {
        if self.sum.get().is_some() || self.was_evaluated.swap(true, Ordering::Relaxed) {
            return self.sum().evaluate(point);
        }
        let mut value = self.constant.clone();
        (self.summands).add_values(&mut value, &self.field, &self.source.maps, point);
        value
    }
}
