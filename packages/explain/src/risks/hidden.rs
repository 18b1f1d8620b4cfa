//! A narrow route restricts nothing beside a wide one, since a message needs only one that fits.

use subkey_api::{LimitedPermission, Route};

use crate::cover::{Cover, cover};
use crate::{fields, words};

/// One warning for each hidden route.
pub fn of(permission: &LimitedPermission) -> Vec<String> {
    let routes = || permission.permissioned_routes.iter().enumerate();
    let hides = |wide, narrow| cover(wide, narrow, permission) != Cover::Unsure;
    let warning = |(index, narrow): (usize, _)| {
        let (place, wide) = routes().find(|(_, wide)| {
            (has_fine_print(narrow) || has_fine_print(wide))
                && hides(wide, narrow)
                // Two routes that allow the same are only a repetition.
                && !(wide.name() == narrow.name() && hides(narrow, wide))
        })?;
        let effect = if place < index {
            "it comes first, so it decides, and the narrow one restricts and counts nothing"
        } else {
            "what the narrow one refuses, it still allows"
        };
        let (wide, narrow) = (words::route(place, wide), words::route(index, narrow));
        Some(format!("{wide} is wider than {narrow} and hides it: {effect}."))
    };
    routes().filter_map(warning).collect()
}

/// Between other routes, the two sentences show the overlap at a glance.
fn has_fine_print(route: &Route) -> bool {
    fields::rules_of(route).is_some() || matches!(route, Route::Rewards { .. })
}
