//! The results as CSV: one row for each output, unrounded.

use super::json::{method, verdict};
use crate::escape;
use momex_number::format::float_literal;
use momex_propagate::{Moments, Output, Propagation};

/// Each column's name and value. A value that is missing is an empty field.
fn columns(output: &Output) -> Vec<(String, Option<f64>)> {
    let (density, trials) = (output.density.as_ref(), output.monte_carlo.as_ref());
    let moments = |prefix: &'static str, of: Option<Moments>| {
        let of = of.unwrap_or_default();
        let named = [
            ("mean", of.mean),
            ("sd", of.sd),
            ("skewness", of.skewness),
            ("kurtosis", of.kurtosis),
        ];
        named.map(|(name, value)| (format!("{prefix}{name}"), value))
    };
    let others = [
        ("mode", density.and_then(|density| density.mode)),
        ("median", density.map(|density| density.median)),
        ("interval_low", density.map(|density| density.interval[0])),
        ("interval_high", density.map(|density| density.interval[1])),
        ("shortest_low", density.map(|density| density.shortest[0])),
        ("shortest_high", density.map(|density| density.shortest[1])),
        ("first_order_mean", output.first_order.mean),
        ("first_order_sd", output.first_order.sd),
        ("simple_mean", output.simple.mean),
        ("simple_sd", output.simple.sd),
        (
            "separate_plus",
            output.separate_quadrature.map(|habit| habit.plus),
        ),
        (
            "separate_minus",
            output.separate_quadrature.map(|habit| habit.minus),
        ),
    ];
    let mut columns = vec![("nominal".to_owned(), output.nominal)];
    columns.extend(moments("", Some(output.second_order)));
    columns.extend(others.map(|(name, value)| (name.to_owned(), value)));
    columns.extend(moments(
        "higher_order_",
        output.higher_order.map(|higher| higher.1),
    ));
    columns.extend(moments("monte_carlo_", trials.map(|trials| trials.moments)));
    columns
}

/// The columns of `result` and `gum`, which follow the verdict so that no other column moves.
fn later_columns(output: &Output) -> Vec<(String, Option<f64>)> {
    let (result, gum) = (&output.result, &output.gum);
    let columns = [
        ("result_mean", result.mean),
        ("result_sd", result.sd),
        ("result_median", result.median),
        ("result_plus", result.plus),
        ("result_minus", result.minus),
        ("result_interval_low", result.interval.map(|[low, _]| low)),
        (
            "result_interval_high",
            result.interval.map(|[_, high]| high),
        ),
        ("gum_sd", gum.sd),
        ("gum_dof", gum.dof),
        ("gum_k", gum.k),
        ("gum_expanded", gum.expanded),
    ];
    columns.map(|(name, value)| (name.to_owned(), value)).into()
}

pub fn csv(propagation: &Propagation) -> String {
    let [names, later_names] = [columns, later_columns].map(|columns| {
        Vec::from_iter(
            columns(&Output::default())
                .into_iter()
                .map(|(name, _)| name),
        )
        .join(",")
    });
    let row = |output: &Output| {
        let [values, later] = [columns, later_columns].map(|columns| {
            let values = columns(output)
                .into_iter()
                .map(|(_, value)| value.map(float_literal).unwrap_or_default());
            Vec::from_iter(values).join(",")
        });
        let [name, unit] =
            [&output.name, output.unit.as_deref().unwrap_or_default()].map(escape::csv);
        format!(
            "{name},{values},{},{},{later},{unit}\n",
            verdict(output),
            method(output)
        )
    };
    format!("name,{names},verdict,result_method,{later_names},unit\n")
        + &propagation.outputs.iter().map(row).collect::<String>()
}
