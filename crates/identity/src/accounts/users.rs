//! Changing and deleting accounts.

use bloud_store::accounts::Refusal;
use secrecy::SecretString;

use super::{Accounts, Actor, Error, Result, Session, User, UserEdit, fields, sessions::Entry};

impl Accounts {
    /// Every account, oldest first.
    pub async fn users(&self) -> Result<Vec<User>> {
        Ok(self.store.users().await?)
    }

    pub(super) async fn user(&self, id: i64) -> Result<User> {
        Ok(self.store.user(id).await?.ok_or(Refusal::NoSuchUser)?)
    }

    /// Changes someone's name, address, role or groups.
    pub async fn edit_user(&self, actor: &Actor, id: i64, edit: UserEdit) -> Result<User> {
        let email = |text: String| if text.is_empty() { Ok(text) } else { fields::email(&text) };
        let edit = UserEdit {
            display_name: edit.display_name.as_deref().map(fields::name).transpose()?,
            email: edit.email.map(email).transpose()?,
            role: edit.role,
            groups: edit.groups.as_deref().map(fields::memberships).transpose()?,
        };
        let user = self.store.edit_user(id, edit).await??;
        self.changed();
        let (role, groups) = (user.role.as_str(), user.groups.join(", "));
        self.record(actor, "user-changed", &format!("{}: {role} in [{groups}]", user.username))
            .await;
        Ok(user)
    }

    /// Deletes an account, which ends its sessions and tokens.
    pub async fn delete_user(&self, actor: &Actor, id: i64) -> Result<()> {
        if actor.id == Some(id) {
            return Err(Error::Forbidden("you cannot delete yourself".to_owned()));
        }
        let user = self.store.delete_user(id).await??;
        self.changed();
        self.record(actor, "user-deleted", &user.username).await;
        Ok(())
    }

    /// Gives someone a new password, ends their sessions and tokens, and lifts the limits on them.
    pub async fn reset_password(&self, actor: &Actor, id: i64, new: &SecretString) -> Result<()> {
        let user = self.set_password(self.user(id).await?, new).await?;
        self.store.end_sessions_and_tokens(id).await?;
        self.changed();
        self.limits.pardon(&user.username);
        self.record(actor, "password-reset", &user.username).await;
        Ok(())
    }

    /// Changes one's own password and ends all one's sessions. Returns the token of a new one.
    pub async fn change_password(
        &self,
        actor: &Actor,
        session: &Session,
        new: &SecretString,
    ) -> Result<SecretString> {
        let user = self.set_password(session.user.clone(), new).await?;
        self.changed();
        self.record(actor, "password-changed", &user.username).await;
        self.begin_session(actor, user, Entry::Password).await
    }

    async fn set_password(&self, mut user: User, password: &SecretString) -> Result<User> {
        fields::password(password)?;
        let hash = self.hasher.hash(password).await?;
        self.store.set_password(user.id, &hash).await?;
        user.password_hash = Some(hash);
        self.pass_on_password(&user, password);
        Ok(user)
    }
}
