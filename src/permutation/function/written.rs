//! Makes a function from expressions.

use super::{
    Function, FunctionBuilder, NamedMaps, Notation, Source,
    parser::parse,
    scope::{Scope, Variables},
    source::spell_out,
    terms::Summands,
};
use crate::{
    permutation::{Error, error::require_dimension},
    shared::Shared,
};

impl Function {
    pub(in crate::permutation) fn from_text(
        notation: &Notation,
        inputs: usize,
        expressions: &[&str],
        NamedMaps { names, tables }: NamedMaps,
    ) -> Result<Self, Error> {
        require_dimension(inputs.max(expressions.len()))?;
        let scope = Scope {
            notation,
            variables: Variables::Numbered(inputs),
            names: &names,
            maps: &tables,
        };
        let mut builder = FunctionBuilder::new(&notation.field, inputs, expressions.len());
        let mut summands = Summands::default();
        // In a file, an entry of a table takes at least a digit and a comma.
        let mut text_len: usize = tables.iter().map(|table| 2 * table.len()).sum();
        for (output, text) in expressions.iter().enumerate() {
            let expression = parse(&scope, output, text).map_err(Error::Expression)?;
            builder.sum.constant[output] = expression.constant;
            summands.push(output, expression);
            text_len += text.len();
        }
        let maps = Shared::from(tables);
        summands.add_to(&mut builder, &maps, text_len);

        let rewrite = |text: &&str| spell_out(text, notation.generator.as_ref());
        let source = Source {
            expressions: expressions.iter().map(rewrite).collect(),
            names,
            maps,
        };
        Ok(Self {
            source: Some(Shared::new(source)),
            ..builder.build()
        })
    }
}
