//! Checks a struct's names and computed properties.

use super::parse::{Field, Property, Struct};
use crate::lambda::uses::Node;
use crate::name::{FieldName, check_distinct};
use std::collections::BTreeSet;

pub fn validate(model: &Struct<'_>) -> syn::Result<()> {
    let names: Vec<&FieldName> = (model.fields.iter().map(|field| &field.name))
        .chain(model.properties.iter().map(|property| &property.name))
        .collect();
    check_distinct(names.iter().copied())?;
    check_file_names(&model.fields)?;
    for property in &model.properties {
        check_inputs(model, property, &names)?;
    }
    let mut cleared: BTreeSet<&str> = BTreeSet::new();
    model
        .properties
        .iter()
        .try_for_each(|property| check_acyclic(&model.properties, property, &mut Vec::new(), &mut cleared))
}

fn check_file_names(fields: &[Field<'_>]) -> syn::Result<()> {
    let mut seen: BTreeSet<String> = BTreeSet::new();
    for field in fields {
        let name = field.rename.as_ref().map_or_else(|| field.name.text.clone(), syn::LitStr::value);
        if !seen.insert(name.clone()) {
            let message = format!("two fields are bound to the column `{name}`; rename one of them");
            return Err(syn::Error::new(field.rename.as_ref().map_or(field.name.span, syn::LitStr::span), message));
        }
    }
    Ok(())
}

fn check_inputs(model: &Struct<'_>, property: &Property, names: &[&FieldName]) -> syn::Result<()> {
    if property.uses.writes() || property.uses.has_calls() {
        let message = "a computed property only reads fields: it cannot assign, or use `f(_)`";
        return Err(syn::Error::new(property.name.span, message));
    }
    let is_unknown = |input: &&Node| !names.iter().any(|name| name.text == input.name.text);
    match property.uses.fields().find(is_unknown) {
        Some(input) => Err(syn::Error::new(
            input.name.span,
            format!("no field `{}` on type `{}`", input.name.text, model.input.ident),
        )),
        None => Ok(()),
    }
}

fn check_acyclic<'a>(
    all: &'a [Property],
    property: &'a Property,
    trail: &mut Vec<&'a str>,
    cleared: &mut BTreeSet<&'a str>,
) -> syn::Result<()> {
    if cleared.contains(&*property.name.text) {
        return Ok(());
    }
    trail.push(&property.name.text);
    for input in property.uses.fields() {
        let text: &str = &input.name.text;
        if let Some(start) = trail.iter().position(|name| *name == text) {
            let message = format!(
                "computed properties form a cycle: {} -> {text}; compute one of them from stored fields",
                trail[start..].join(" -> ")
            );
            return Err(syn::Error::new(input.name.span, message));
        }
        if let Some(next) = all.iter().find(|other| other.name.text == text) {
            check_acyclic(all, next, trail, cleared)?;
        }
    }
    cleared.extend(trail.pop());
    Ok(())
}
