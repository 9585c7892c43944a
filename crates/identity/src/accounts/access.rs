//! Who may use which app, and the answers that the protocols get.

use async_trait::async_trait;
use secrecy::SecretString;

use super::{Accounts, Actor, Error, Result, Role, User, fields, limits::Bucket, signed_in};
use crate::{Application, Directory, Person, Protocol, SignedIn, directory::ADMINS};

/// Who may use one app, besides admins.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AppAccess {
    /// The groups that may. Empty means everyone with an account.
    pub groups: Vec<String>,
    /// Whether these are the app's own `required_groups`, and not an admin's choice.
    pub is_default: bool,
}

impl AppAccess {
    fn admits(&self, person: &Person) -> bool {
        let is_listed = |group: &String| {
            group == ADMINS || self.groups.iter().any(|listed| listed.eq_ignore_ascii_case(group))
        };
        self.groups.is_empty() || person.groups.iter().any(is_listed)
    }
}

/// An account as apps see it.
pub fn person(user: &User) -> Person {
    Person {
        subject: user.subject.clone(),
        username: user.username.clone(),
        display_name: user.display_name.clone(),
        email: user.email.clone(),
        groups: groups_with_role(user.role, &user.groups),
    }
}

pub(super) fn groups_with_role(role: Role, groups: &[String]) -> Vec<String> {
    let admins = (role == Role::Admin).then(|| ADMINS.to_owned());
    admins.into_iter().chain(groups.iter().cloned()).collect()
}

impl Accounts {
    /// Who may use an app.
    pub async fn access(&self, app: &Application) -> Result<AppAccess> {
        let chosen = self.store.app_access(&app.name).await?;
        let is_default = chosen.is_none();
        Ok(AppAccess { groups: chosen.unwrap_or_else(|| app.required_groups.clone()), is_default })
    }

    /// Chooses the groups that may use an app, or with `None` goes back to the app's own.
    pub async fn set_access(
        &self,
        actor: &Actor,
        app: &str,
        groups: Option<&[String]>,
    ) -> Result<()> {
        let groups = groups.map(fields::groups).transpose()?;
        match self.wiring().applications.get(app).map(|app| &app.protocol) {
            None => return Err(Error::NotFound(format!("{app} is not an app that people open"))),
            Some(Protocol::Open) if groups.is_some() => {
                let message =
                    format!("{app} is open to all, since it does not use Bloud's sign-in");
                return Err(Error::Conflict(message));
            }
            Some(_) => self.store.set_app_access(app, groups.as_deref()).await?,
        }
        self.changed();
        let groups = groups.map_or("default".to_owned(), |names| format!("[{}]", names.join(", ")));
        self.record(actor, "access-changed", &format!("{app}: {groups}")).await;
        Ok(())
    }

    /// Whether someone may use an app.
    pub async fn admits(&self, person: &Person, app: &Application) -> Result<bool> {
        Ok(matches!(app.protocol, Protocol::Open) || self.access(app).await?.admits(person))
    }

    /// The apps that someone may use, by name.
    pub async fn apps_of(&self, person: &Person) -> Result<Vec<Application>> {
        let mut apps = Vec::new();
        for app in self.wiring().applications.values() {
            if self.admits(person, app).await? {
                apps.push(app.clone());
            }
        }
        Ok(apps)
    }
}

#[async_trait]
impl Directory for Accounts {
    async fn session(&self, id: &str) -> anyhow::Result<Option<SignedIn>> {
        Ok(self.store.session(id, self.now()).await?.as_ref().map(signed_in))
    }

    async fn end_session(&self, id: &str) -> anyhow::Result<()> {
        if let Some(session) = self.store.session(id, self.now()).await? {
            self.sign_out(&Actor::default().known_as(&session.user), &session).await?;
        }
        Ok(())
    }

    async fn may_use(&self, person: &Person, app: &Application) -> anyhow::Result<bool> {
        // What the caller holds may be from before a deletion or a change of groups.
        let Some(user) = self.store.user_with_subject(&person.subject).await? else {
            return Ok(false);
        };
        Ok(self.admits(&self::person(&user), app).await?)
    }

    async fn people(&self, app: &Application) -> anyhow::Result<Vec<Person>> {
        let access = self.access(app).await?;
        Ok(self.users().await?.iter().map(person).filter(|person| access.admits(person)).collect())
    }

    async fn check_password(
        &self,
        app: &Application,
        username: &str,
        password: &SecretString,
    ) -> anyhow::Result<Option<Person>> {
        let (actor, username) = (Actor::default(), fields::folded(username));
        let (buckets, occasion) =
            (Bucket::for_app(&username, &app.name), format!(" at {}", app.name));
        let user = self.store.user_named(&username).await?;
        let user = match self.try_password(&actor, &buckets, user, password, &occasion).await {
            Ok(Some(user)) => user,
            Ok(None) | Err(Error::Limited(_)) => return Ok(None),
            Err(error) => return Err(error.into()),
        };
        let (actor, person) = (actor.known_as(&user), person(&user));
        if !self.admits(&person, app).await? {
            self.record(&actor, "app-refused", &app.name).await;
            return Ok(None);
        }
        self.limits.refund(&buckets);
        self.record(&actor, "app-signed-in", &app.name).await;
        Ok(Some(person))
    }
}
