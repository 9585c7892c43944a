//! Keeps Authentik's users and groups equal to Bloud's people.
//!
//! A user is matched by subject and never by name, so no account that Bloud does not know is
//! changed. Of groups, Bloud minds only those that it made.

use std::collections::BTreeSet;

use anyhow::Result;
use bloud_identity::{Credential, Delivery, Person, UpstreamPerson};
use serde_json::{Map, Value, json};

use crate::{
    ACCESS_GROUP_PREFIX,
    api::{Api, Group, User, UserFields},
};

/// The attribute that Authentik gives out as `sub`. Only an administrator can write it.
const SUBJECT: &str = "upn";

/// The attribute that marks a group as one of Bloud's.
const MADE_BY_BLOUD: &str = "bloud";

/// The owner of Bloud's token, and the way in when all else fails. Bloud only gives it apps.
const FIRST_ADMIN: &str = "akadmin";

/// What apps know a user by. Without the attribute, Authentik falls back on its own id.
fn subject_of(user: &User) -> &str {
    user.attributes.get(SUBJECT).and_then(Value::as_str).unwrap_or(&user.uid)
}

/// The API cannot search by `uid`, so this reads the whole list.
pub(crate) async fn find(api: Api<'_>, subject: &str) -> Result<Option<User>> {
    Ok(api.users().await?.into_iter().find(|user| subject_of(user) == subject))
}

pub(crate) async fn put(api: Api<'_>, people: &[UpstreamPerson]) -> Result<Vec<Result<Delivery>>> {
    let mut known = Known { api, users: api.users().await?, groups: api.groups().await? };
    let mut outcomes = Vec::new();
    for wanted in people {
        outcomes.push(known.put(wanted).await);
    }
    Ok(outcomes)
}

pub(crate) async fn deactivate(api: Api<'_>, subject: &str) -> Result<()> {
    let Some(user) = find(api, subject).await? else { return Ok(()) };
    let mut fields = UserFields { groups: Some(BTreeSet::new()), ..UserFields::default() };
    if user.username == FIRST_ADMIN {
        let groups = api.groups().await?;
        fields.groups = Some(without_ours(&user, &groups));
        return api.update_user(&user, &fields).await.map(drop);
    }
    // People sign in by email address too, so that is freed with the name.
    let placeholder = format!("deleted:{}", user.pk);
    (fields.username, fields.email) = (Some(placeholder.as_str()), Some(""));
    fields.is_active = Some(false);
    let mut attributes = user.attributes.clone();
    attributes.remove("uid");
    fields.attributes = Some(attributes);
    api.end_sessions(&api.update_user(&user, &fields).await?).await
}

/// What Authentik holds, kept current as it is changed.
struct Known<'a> {
    api: Api<'a>,
    users: Vec<User>,
    groups: Vec<Group>,
}

impl Known<'_> {
    async fn put(&mut self, wanted: &UpstreamPerson) -> Result<Delivery> {
        let person = &wanted.person;
        let is_them = |user: &User| subject_of(user) == person.subject;
        let existing = self.users.iter().find(|user| is_them(user)).cloned();
        // Authentik keeps `Ada` and `ada` apart, but its sign-in form does not.
        let has_name = |user: &User| user.username.to_lowercase() == person.username;
        if !existing.as_ref().is_some_and(has_name) && self.users.iter().any(has_name) {
            return Ok(Delivery::NameTaken);
        }

        let groups = self.groups_for(wanted).await?;
        let (user, delivery) = match existing {
            Some(user) => self.update(user, wanted, groups).await?,
            None => self.create(wanted, groups).await?,
        };
        self.users.retain(|other| other.pk != user.pk);
        self.users.push(user);
        Ok(delivery)
    }

    async fn create(
        &self,
        wanted: &UpstreamPerson,
        groups: BTreeSet<String>,
    ) -> Result<(User, Delivery)> {
        let person = &wanted.person;
        let fields = UserFields {
            username: Some(&person.username),
            name: Some(&person.display_name),
            email: person.email.as_deref(),
            is_active: Some(true),
            groups: Some(groups),
            attributes: Some(with_identity(Map::new(), person)),
        };
        let user = self.api.create_user(&fields).await?;
        match self.set_credential(&user, wanted.credential.as_ref()).await {
            Ok(delivery) => Ok((user, delivery)),
            Err(error) => {
                // A plain hash is only for someone new, which they have to be at the next try.
                if let Err(error) = self.api.delete_user(&user).await {
                    tracing::warn!("{} is left without a password: {error:#}", person.username);
                }
                Err(error)
            }
        }
    }

    async fn set_credential(
        &self,
        user: &User,
        credential: Option<&Credential>,
    ) -> Result<Delivery> {
        match credential {
            Some(Credential::Password(text)) => self.api.set_password(user, text).await?,
            Some(Credential::Hash(hash) | Credential::NewHash(hash))
                if !self.api.set_password_hash(user, hash).await? =>
            {
                tracing::warn!("{} does not have Bloud's password in Authentik yet", user.username);
                return Ok(Delivery::WithoutPassword);
            }
            _ => {}
        }
        Ok(Delivery::Whole)
    }

    async fn update(
        &self,
        mut user: User,
        wanted: &UpstreamPerson,
        mut groups: BTreeSet<String>,
    ) -> Result<(User, Delivery)> {
        let is_ours = user.username != FIRST_ADMIN;
        let mut fields =
            if is_ours { changes(&user, &wanted.person) } else { UserFields::default() };
        groups.extend(without_ours(&user, &self.groups));
        fields.groups = (groups != user.groups).then_some(groups);
        if fields != UserFields::default() {
            user = self.api.update_user(&user, &fields).await?;
        }
        let is_replacement =
            |credential: &&Credential| is_ours && !matches!(credential, Credential::Hash(_));
        let replacement = wanted.credential.as_ref().filter(is_replacement);
        let delivery = self.set_credential(&user, replacement).await?;
        if replacement.is_some() && delivery == Delivery::Whole {
            // A session there would get whoever knew the old password back into Bloud.
            self.api.end_sessions(&user).await?;
        }
        Ok((user, delivery))
    }

    /// The keys of the groups that Bloud puts someone in. It makes those that are missing.
    async fn groups_for(&mut self, wanted: &UpstreamPerson) -> Result<BTreeSet<String>> {
        // No group of Bloud's opens an app just by its name.
        let own = wanted.person.groups.iter().filter(|name| !name.starts_with(ACCESS_GROUP_PREFIX));
        let access = wanted.apps.iter().map(|app| format!("{ACCESS_GROUP_PREFIX}{app}"));
        let names: Vec<_> = own.cloned().chain(access).collect();
        for name in &names {
            if !self.groups.iter().any(|group| group.name == *name) {
                self.groups
                    .push(self.api.create_group(name, json!({ MADE_BY_BLOUD: true })).await?);
            }
        }
        // A namesake that was made in Authentik may carry rights there.
        let ours = self.groups.iter().filter(|group| is_ours(group) && names.contains(&group.name));
        Ok(ours.map(|group| group.pk.clone()).collect())
    }
}

/// Where a user differs from a person, groups aside.
fn changes<'a>(user: &User, person: &'a Person) -> UserFields<'a> {
    let email = person.email.as_deref().unwrap_or_default();
    let attributes = with_identity(user.attributes.clone(), person);
    UserFields {
        username: (user.username.to_lowercase() != person.username).then_some(&person.username),
        name: (user.name != person.display_name).then_some(&person.display_name),
        email: (user.email != email).then_some(email),
        attributes: (user.attributes != attributes).then_some(attributes),
        ..UserFields::default()
    }
}

/// The LDAP outpost shows attributes in place of its own. With `uid` and `entryUUID` as the built-in
/// directory has them, an app finds the same account there.
fn with_identity(mut attributes: Map<String, Value>, person: &Person) -> Map<String, Value> {
    let Person { subject, username, .. } = person;
    let ours = [(SUBJECT, subject), ("entryUUID", subject), ("uid", username)];
    attributes.extend(ours.map(|(name, value)| (name.to_owned(), value.as_str().into())));
    attributes
}

fn is_ours(group: &Group) -> bool {
    group.name.starts_with(ACCESS_GROUP_PREFIX) || group.attributes.contains_key(MADE_BY_BLOUD)
}

/// The keys of the groups that someone was put in from within Authentik.
fn without_ours(user: &User, groups: &[Group]) -> BTreeSet<String> {
    let ours = groups.iter().filter(|group| is_ours(group)).map(|group| group.pk.clone());
    &user.groups - &ours.collect()
}
