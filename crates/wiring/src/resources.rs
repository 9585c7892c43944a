//! Declared objects of an app's API.

use anyhow::Result;
use bloud_catalog::{
    metadata::UpdateMethod,
    system::{ApiObject, ApiPlace, Link},
};
use bloud_configurator::{Method, Resource};
use serde_json::{Map, Value};

use crate::Setup;

impl Setup<'_> {
    /// The objects of one link, or those of none.
    pub(crate) fn objects(&self, link: Option<&Link>) -> Vec<&ApiObject> {
        self.app.wiring.resources.iter().filter(|object| object.link.as_ref() == link).collect()
    }

    pub(crate) async fn ensure(&self, object: &ApiObject) -> Result<()> {
        let resource = self.resource(&object.place)?.on_create(self.json(&object.on_create));
        resource.ensure(&self.json(&object.body)).await.map(drop)
    }

    pub(crate) async fn take_back(&self, place: &ApiPlace) -> Result<()> {
        let resource = self.resource(place)?;
        let mut fields: Map<_, _> = place.item.clone().into_iter().collect();
        let picked = Value::Object(fields.clone());
        let Some(Value::Object(on_leave)) = &place.on_leave else {
            return resource.remove(&picked).await.map(drop);
        };
        if resource.find(&picked).await?.is_some() {
            fields.extend(on_leave.clone());
            resource.ensure(&fields.into()).await?;
        }
        Ok(())
    }

    fn resource(&self, place: &ApiPlace) -> Result<Resource> {
        let url = self.state.local_url(&place.path)?;
        let resource = match &place.item {
            Some((field, _)) => Resource::in_list(&url, field)?,
            None => Resource::at(&url)?,
        };
        let mut resource = resource.of(&self.state).update_with(match place.update {
            UpdateMethod::Put => Method::PUT,
            UpdateMethod::Patch => Method::PATCH,
            UpdateMethod::Post => Method::POST,
        });
        if let Some(path) = &place.list_at {
            resource = resource.list_at(&format!("/{path}"));
        }
        if let Some(field) = &place.id_field {
            resource = resource.id_field(field);
        }
        if let Some(field) = &place.items_key {
            resource = resource.items_keyed_by(field);
        }
        let wiring = &self.app.wiring;
        for (name, value) in &wiring.headers {
            resource = resource.header(name.as_str(), &self.text(value).into());
        }
        for (name, value) in &wiring.query {
            resource = resource.query(name, &self.text(value).into());
        }
        if let Some((user, password)) = &wiring.basic_auth {
            resource = resource.basic_auth(&self.text(user), &self.text(password).into());
        }
        Ok(resource)
    }
}
