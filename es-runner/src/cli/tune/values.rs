//! The small languages of `es tune`'s flags.

fn number(text: &str, form: &str) -> Result<f64, String> {
    let advice = if text.contains(',') { "write a decimal point, not a comma" } else { form };
    let number = text.trim().replace('−', "-").parse().ok().filter(|x: &f64| !x.is_nan());
    number.ok_or_else(|| format!("`{text}` is not a number: {advice}"))
}

/// `name=start[:low:high]`.
#[derive(Clone)]
pub(super) struct Input {
    pub(super) name: String,
    pub(super) start: f64,
    pub(super) bounds: Option<(f64, f64)>,
}

impl Input {
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        const FORM: &str = "write name=start or name=start:low:high";
        let (name, numbers) = text.split_once('=').ok_or(FORM)?;
        let numbers: Vec<f64> =
            numbers.split(':').map(|text| number(text, FORM)).collect::<Result<_, _>>()?;
        let (start, bounds) = match numbers[..] {
            [start] => (start, None),
            [start, low, high] => (start, Some((low, high))),
            _ => return Err(FORM.into()),
        };
        if !start.is_finite() {
            return Err("the start must be a finite number".into());
        }
        match bounds {
            Some((low, high)) if low > high => Err(format!("{low} is above {high}: {FORM}")),
            Some((low, high)) if !(low..=high).contains(&start) => {
                Err(format!("the start {start} is outside the bounds {low} to {high}: {FORM}"))
            }
            _ => Ok(Self { name: name.trim().into(), start, bounds }),
        }
    }
}

/// `output<max`, `output>min` or `output=min:max`, as the fields that a scenario gives a limit.
pub(super) fn limit(text: &str) -> Result<String, String> {
    const FORM: &str = "write 'output<max', 'output>min' or output=min:max";
    let at = text.find(['<', '>', '=']).filter(|at| !text[..*at].trim().is_empty()).ok_or(FORM)?;
    let (output, rest) = (text[..at].trim(), &text[at + 1..]);
    let rest = rest.strip_prefix('=').unwrap_or(rest);
    let (min, max) = match &text[at..=at] {
        "<" => ("", rest),
        ">" => (rest, ""),
        _ => rest.split_once(':').ok_or(FORM)?,
    };
    let mut fields = format!("output: {output:?}");
    for (side, text) in [("min", min), ("max", max)] {
        if !text.trim().is_empty() {
            fields += &format!(", {side}: {:?}", number(text, FORM)?);
        }
    }
    Ok(fields)
}

#[cfg(test)]
mod tests {
    use super::limit;

    #[test]
    fn a_limit_has_three_forms() {
        assert_eq!(limit("loss<5").unwrap(), r#"output: "loss", max: 5.0"#);
        assert_eq!(limit("q >= −1e-3").unwrap(), r#"output: "q", min: -0.001"#);
        assert_eq!(limit("a:b=1:2").unwrap(), r#"output: "a:b", min: 1.0, max: 2.0"#);
        assert_eq!(limit("g=:2").unwrap(), limit("g<=2").unwrap());
        for bad in ["loss", "<5", "g=1", "g<1,5", "1<g<2", "g<nan"] {
            assert!(limit(bad).is_err(), "{bad}");
        }
    }
}
