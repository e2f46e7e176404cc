//! The certificates of `fewadds` itself. The kernel reads them.

use std::collections::HashMap;

use fewadds_certificates::{Rejection, Unchecked};
use serde::de::IgnoredAny;

use super::looks::is_object;
use crate::claims::claim::{Content, Found};
use crate::claims::request::Request;
use crate::support::error::Result;

pub(super) fn fits(request: &Request) -> bool {
    let data = &request.source.data;
    let mentions = |key: &str| data.contains(&format!("\"{key}\""));
    if !is_object(request.source) || !(mentions("program") || mentions("format")) {
        return false;
    }
    let keys: Option<HashMap<String, IgnoredAny>> = serde_json::from_str(data).ok();
    // A damaged file goes to the reader that can say what is wrong with it.
    let has_key = |key: &str| {
        keys.as_ref()
            .map_or_else(|| mentions(key), |keys| keys.contains_key(key))
    };
    !has_key("cells") && (has_key("program") || (has_key("format") && !has_key("u")))
}

pub(super) fn read<'a>(request: &'a Request) -> Result<Found<'a>> {
    let source = request.source;
    let certificate = Unchecked::from_json(&source.data).map_err(|rejection| {
        let offset = match &rejection {
            Rejection::BadJson { line, .. } => Some(source.offset_of(*line, 1)),
            Rejection::BadLine { text, .. } => source.find_string(text),
            _ => None,
        };
        source.place(rejection.into(), offset)
    })?;
    Ok(Found::One(Content::Certificate(Box::new(certificate))))
}
