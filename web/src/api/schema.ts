// Generated from the OpenAPI document by `./bloud web types`. Do not edit.

export interface paths {
    "/api/access": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List who may use each app */
        get: operations["list_access"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/access/{app}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        /** Choose the groups that may use an app */
        put: operations["set_access"];
        post?: never;
        /** Go back to the groups that an app asks for itself */
        delete: operations["reset_access"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/alerts": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List alerts, and where they are sent */
        get: operations["list_alerts"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/alerts/channels/{name}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        /**
         * Have alerts sent to a webhook or to ntfy
         * @description It sends a test first, and keeps nothing unless that is accepted.
         */
        put: operations["set_alert_channel"];
        post?: never;
        /** Turn a channel off */
        delete: operations["remove_alert_channel"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/alerts/channels/{name}/test": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Send a test to a channel */
        post: operations["test_alert_channel"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/alerts/{id}/dismiss": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Hide an alert until its cause has ended and comes again */
        post: operations["dismiss_alert"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List the catalog
         * @description A member gets only the apps that they may use.
         */
        get: operations["list_apps"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/events": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Follow what happens
         * @description A member gets only the states of the apps that they may use. A client that falls behind is cut
         *     off rather than given a stream with gaps. It connects again and reads the present state.
         */
        get: operations["events"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/installed": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List the installed apps
         * @description A member gets only the apps that they may use, without options, bindings, ports or problems.
         */
        get: operations["installed"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/{name}/clear-data": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Delete an uninstalled app's data */
        post: operations["clear_data"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/{name}/icon": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get an app's icon */
        get: operations["icon"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/{name}/install": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Install an app */
        post: operations["install"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/{name}/logs": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Read an app's log */
        get: operations["logs"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/{name}/metadata": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get an app's definition
         * @description The installed one if there is one, else the catalog's. `bloud schema` describes it.
         */
        get: operations["metadata"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/{name}/options": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        /** Change some of an app's options */
        patch: operations["set_options"];
        trace?: never;
    };
    "/api/apps/{name}/plan-install": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Plan an app's install */
        get: operations["plan_install"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/{name}/plan-remove": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Plan an app's removal */
        get: operations["plan_remove"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/{name}/restart": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Restart an app */
        post: operations["restart"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/{name}/retry": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Try an app's links again
         * @description The app is not restarted. The operation fails if a link still does.
         */
        post: operations["retry"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/{name}/secrets": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show an app's secrets */
        get: operations["secrets"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/{name}/start": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Start an app */
        post: operations["start"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/{name}/stop": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Stop an app */
        post: operations["stop"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/apps/{name}/uninstall": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Uninstall an app and keep its data */
        post: operations["uninstall"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/audit": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Read the audit log */
        get: operations["audit_log"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/auth/me": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get your account */
        get: operations["me"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/auth/password": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        /**
         * Change your password
         * @description It ends all your sessions. The response carries the cookie of a new one.
         */
        put: operations["change_password"];
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/auth/totp": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        /** Turn your second factor on */
        put: operations["enable_totp"];
        /**
         * Get a new key for a second factor
         * @description Nothing changes until it is sent back with a code.
         */
        post: operations["offer_totp"];
        /** Turn your second factor off */
        delete: operations["disable_totp"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/backups": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the backups at the target, newest first */
        get: operations["list_backups"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/backups/key": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get the recovery key */
        get: operations["recovery_key"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/backups/key/kept": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Say that the recovery key is in a safe place */
        post: operations["confirm_key_is_kept"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/backups/settings": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        /** Set the schedule, the retention, and whether media is backed up */
        put: operations["set_backup_settings"];
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/backups/ssh-key": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get the public key that an SFTP target has to accept */
        get: operations["backup_ssh_key"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/backups/status": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get the target, the schedule, and when each app was last backed up and proven */
        get: operations["backup_status"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/backups/target": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        /**
         * Choose where backups go
         * @description Nothing changes unless a repository opens there, or without `key`, can be made there.
         */
        put: operations["set_backup_target"];
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/catalogs": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the added catalogs */
        get: operations["list_catalogs"];
        put?: never;
        /**
         * Add a catalog
         * @description It answers once the catalog is copied, which may take two minutes.
         */
        post: operations["add_catalog"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/catalogs/{name}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /**
         * Remove a catalog
         * @description The apps that were installed from it stay.
         */
        delete: operations["remove_catalog"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/catalogs/{name}/refresh": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Copy a catalog anew
         * @description Installed apps do not change. If it fails, the old copy stays.
         */
        post: operations["refresh_catalog"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/groups": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the groups */
        get: operations["list_groups"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/health": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Check that the agent is up */
        get: operations["health"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/imports": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Import a Compose file
         * @description The app goes into the added catalog `pasted`. One that is refused is no error: the report says why.
         */
        post: operations["import_compose"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/imports/{name}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /** Take a pasted app out of the catalog */
        delete: operations["remove_import"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/invitations": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the open invitations */
        get: operations["list_invitations"];
        put?: never;
        /** Make a link with which one person makes an account, within 7 days */
        post: operations["invite"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/invitations/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /** Withdraw an invitation */
        delete: operations["withdraw_invitation"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/openapi.json": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get this document */
        get: operations["document"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/operations": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List operations, newest first */
        get: operations["list_operations"];
        put?: never;
        /**
         * Queue any request
         * @description It may name several apps. The routes under `/api/apps/{name}` are short forms of this one.
         *     `clear-data`, `accept-data`, `restore`, `move`, `address`, an uninstall with `clearData`, and a
         *     rollback with data or to another address need the password again.
         */
        post: operations["submit"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/operations/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get an operation with its steps */
        get: operations["operation"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/overrides/{name}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show the owner's changes to an app of an added catalog */
        get: operations["show_overrides"];
        /**
         * Replace the owner's changes to an app of an added catalog
         * @description An installed app keeps the definition that it has.
         */
        put: operations["set_overrides"];
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/plans": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Plan any request */
        post: operations["plan"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/previews": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Plan any request, with every change and the generation that it was planned on */
        post: operations["preview"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/setup/create-user": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Make the first account, an admin's
         * @description It needs the setup link's token, but from a private address in the agent's first 15 minutes.
         */
        post: operations["set_up"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/setup/link": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get the setup link */
        get: operations["link"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/setup/status": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Ask whether setup is still to do */
        get: operations["setup_status"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/system/address": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get the host's address */
        get: operations["address"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/system/clean": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Delete the images, programs and history that are no longer needed */
        post: operations["clean"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/system/dns-credentials": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Store a DNS provider's credentials
         * @description The answer holds no secret, and goes into an address as `https.dns.credentials`.
         */
        post: operations["store_dns_credentials"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/system/doctor": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Check the host */
        get: operations["doctor"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/system/graph": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get the integration graph */
        get: operations["graph"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/system/history": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List generations with what each changed, newest first */
        get: operations["history"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/system/nixos": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get the NixOS system's version, and how its last update went */
        get: operations["nixos_status"];
        put?: never;
        /**
         * Update the NixOS system, or undo its last update
         * @description It answers once the work has begun. The agent may restart before that ends.
         */
        post: operations["change_nixos"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/system/rollback": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Go back to an earlier generation */
        post: operations["rollback"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/system/status": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get the host's load and memory */
        get: operations["status"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/system/storage": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get the disk's size and use */
        get: operations["storage"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/system/usage": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get the use of CPU, memory and disk
         * @description It is cheap enough to poll. It watches the CPU for a fifth of a second before it answers.
         */
        get: operations["usage"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/system/versions": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List versions and generations */
        get: operations["versions"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/tasks/{task}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Do what a timer asks for */
        post: operations["run_task"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/tokens": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List your API tokens */
        get: operations["list_tokens"];
        put?: never;
        /**
         * Make an API token
         * @description It may do what you may, except whatever needs the password again. It opens no app.
         */
        post: operations["add_token"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/tokens/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /** Revoke one of your API tokens */
        delete: operations["revoke_token"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/updates": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the apps that can be updated */
        get: operations["list_updates"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/updates/settings": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        /** Turn automatic updates on or off */
        put: operations["set_update_settings"];
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/user/layout": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get your home screen's layout */
        get: operations["layout"];
        /**
         * Replace your home screen's layout
         * @description Each list names at most 500 apps, and each of them once.
         */
        put: operations["set_layout"];
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/users": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the accounts */
        get: operations["list_users"];
        put?: never;
        /**
         * Make an account
         * @description A username that exists is a 400. While another provider is installed and down, it is a 503.
         */
        post: operations["add_user"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/users/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /**
         * Delete an account
         * @description Deleting yourself is a 403, and deleting the last admin a 409.
         */
        delete: operations["delete_user"];
        options?: never;
        head?: never;
        /** Change someone's name, address, role or groups */
        patch: operations["edit_user"];
        trace?: never;
    };
    "/api/users/{id}/password": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        /**
         * Give someone a new password
         * @description It ends their sessions and revokes their API tokens.
         */
        put: operations["reset_password"];
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/users/{id}/totp": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /** Turn someone's second factor off */
        delete: operations["reset_totp"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/auth/confirm": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Begin to confirm who you are
         * @description A session that began at another provider is sent there to type that password.
         */
        get: operations["confirm_page"];
        put?: never;
        /** Confirm the session for five minutes */
        post: operations["confirm"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/auth/login": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Begin to sign in
         * @description With another provider installed this goes there, unless it is down.
         */
        get: operations["login_page"];
        put?: never;
        /**
         * Sign in with a password
         * @description A form is answered with a redirect or a page, and JSON with JSON. A missing or wrong second
         *     factor is the error `code-required`.
         */
        post: operations["login"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        /** @description One thing that an app asks for. The weightier kinds sort first. */
        Access: {
            /** @enum {string} */
            kind: "sign-in-provider";
        } | {
            /** @enum {string} */
            kind: "proxy";
        } | {
            /** @enum {string} */
            kind: "host-network";
        } | {
            /** @enum {string} */
            kind: "host-path";
            /** @description The path. */
            path: string;
            /** @description Whether it can change what is there. */
            writable: boolean;
        } | {
            /** @enum {string} */
            kind: "device";
            /** @description Whether the app does without it on a host that has none. */
            optional: boolean;
            /** @description The device's path. */
            path: string;
        } | {
            /** @enum {string} */
            kind: "capability";
            /** @description The capability, without `CAP_`. */
            name: string;
        } | {
            catalog: components["schemas"]["AppName"] | null;
            /** @enum {string} */
            kind: "left-data";
        } | {
            /** @enum {string} */
            kind: "storage";
        } | {
            /** @enum {string} */
            kind: "passwords";
        } | {
            /** @enum {string} */
            kind: "program";
        } | {
            /** @enum {string} */
            kind: "extension";
            /** @description The extension. */
            name: string;
        } | {
            /** @description The other app. */
            app: components["schemas"]["AppName"];
            /** @enum {string} */
            kind: "api-key";
        } | {
            /** @description The other app. */
            app: components["schemas"]["AppName"];
            /** @enum {string} */
            kind: "connection";
        } | {
            /** @enum {string} */
            kind: "shared-folder";
            /** @description The path in that folder; empty for all of it. */
            path: string;
            /** @description Whether it can change what is there. */
            writable: boolean;
        } | {
            /** @enum {string} */
            kind: "public-port";
            /**
             * Format: int32
             * @description The number that it would like.
             */
            port: number;
        } | {
            /**
             * Format: int32
             * @description The lowest.
             */
            first: number;
            /** @enum {string} */
            kind: "public-ports";
            /**
             * Format: int32
             * @description The highest.
             */
            last: number;
        } | {
            /** @enum {string} */
            kind: "unguarded";
            /** @description The path below the app's address; `/` for all of it. */
            path: string;
        } | {
            /** @enum {string} */
            kind: "own-sign-in";
        };
        /** @description The rule of each app that uses Bloud's sign-in. */
        AccessListing: {
            apps: components["schemas"]["AccessRule"][];
        };
        /** @description What one app asks for. */
        AccessRequest: {
            /** @description What it can reach besides its own data and the internet, the weightiest first. */
            access: components["schemas"]["Permission"][];
            /** @description The app. */
            app: components["schemas"]["AppName"];
            /** @description Where it is from. */
            catalog: components["schemas"]["CatalogSource"];
            /** @description The images that it runs. */
            images: string[];
        };
        /** @description Who may use one app, besides admins. */
        AccessRule: {
            app: string;
            /** @description Empty means everyone with an account. */
            groups: string[];
            /** @description Whether these are the app's own `required_groups`, and not an admin's choice. */
            isDefault: boolean;
            title: string;
        };
        /** @description How the proxy asks an ACME server for certificates. */
        Acme: {
            directory?: components["schemas"]["AcmeDirectory"] | null;
            dns?: components["schemas"]["DnsChallenge"] | null;
            email?: components["schemas"]["Email"] | null;
            root?: components["schemas"]["RootCertificate"] | null;
        };
        /** @description The HTTPS URL of an ACME server's directory. */
        AcmeDirectory: string;
        /**
         * @description A kind of request.
         * @enum {string}
         */
        Action: "install" | "uninstall" | "clear-data" | "accept-data" | "start" | "stop" | "restart" | "retry" | "set" | "rename" | "isolate" | "move" | "address" | "rollback" | "update" | "backup" | "restore" | "verify" | "prepare";
        /** @description A catalog that the owner has added. */
        AddedCatalog: {
            /** @description The apps that can be installed from it. */
            apps: components["schemas"]["AppName"][];
            /** @description The commit that was copied, if it is from git. */
            commit: string | null;
            /** @description The apps that are left out, because Bloud or another catalog has one of that name. */
            ignored: string[];
            /** @description What became of each app that had to be imported. */
            imports: components["schemas"]["ImportReport"][];
            /** @description Its folder, or its git URL without credentials. */
            location: string;
            /** @description Its name. */
            name: components["schemas"]["AppName"];
            /** @description What is wrong with its apps. */
            problems: components["schemas"]["Problem"][];
            /**
             * Format: date-time
             * @description When it was copied.
             */
            refreshedAt: string;
        };
        /** @description The host's name, and what goes with it. It holds no IP address, as those change. */
        Address: {
            /** @description Where certificates come from. */
            https: components["schemas"]["Https"];
            /** @description The name that people type. */
            name: components["schemas"]["HostName"];
            /** @description Whether an app's own origin is a name below the host's, rather than a port. */
            subdomains: boolean;
        };
        /** @description Where people find the host. */
        AddressStatus: {
            /** @description The setting that it follows from. */
            address: components["schemas"]["Address"];
            certificate?: components["schemas"]["CertificateStatus"] | null;
            /** @description Whether the agent was started with `--url`, so that the name cannot be changed here. */
            isPinned: boolean;
            mdns?: components["schemas"]["MdnsStatus"] | null;
            /** @description What they type. */
            url: components["schemas"]["HostUrl"];
        };
        /** @description Something that went wrong, or is about to. */
        Alert: {
            /** @description The same for as long as the cause is. */
            id: string;
            /** @description The particulars. */
            message: string;
            /** @description What to do about it. */
            remedy: string;
            /** @description What happened, in a few words. */
            title: string;
            /** @description `warning` or `failed`. */
            verdict: components["schemas"]["Verdict"];
        };
        /** @description What the owner has to hear of, and how. */
        Alerts: {
            /** @description Those that stand and were not dismissed, the gravest first. */
            alerts: components["schemas"]["Alert"][];
            /** @description Where they are sent. */
            channels: components["schemas"]["RecipientStatus"][];
        };
        /** @description What an install or a removal may be told. */
        Answers: {
            /** @description Answers to the plan's choices. */
            choices?: components["schemas"]["Binding"][];
            /** @description For an install from an added catalog, the `consent.digest` of the plan that was agreed to. */
            consent?: string | null;
            /** @description For an install, the app's options. */
            options?: components["schemas"]["Options"];
        };
        /** @description An API token, without its secret. */
        ApiToken: {
            /**
             * Format: date-time
             * @description When it was made.
             */
            createdAt: string;
            /** @description What it is revoked by. */
            id: string;
            /** @description What it is for. */
            name: string;
        };
        /** @description How one app's backups stand. */
        AppBackupStatus: {
            /** @description The app. */
            app: components["schemas"]["AppName"];
            /**
             * Format: date-time
             * @description When it was last backed up.
             */
            lastBackup: string | null;
            /**
             * Format: date-time
             * @description When a drill last restored it and found it healthy.
             */
            lastProven: string | null;
            /** @description The paths of the host that it can write to. No backup holds them, and no drill proves them. */
            leftOut: string[];
        };
        /** @description The name of an app, or of one of its containers: safe in a path, a URL and a unit name. */
        AppName: string;
        /** @description An installed app and how it is doing. */
        AppStatus: {
            /** @description Its providers. */
            bindings: components["schemas"]["BindingStatus"][];
            /** @description The name that people see. */
            displayName: string;
            embedding: components["schemas"]["Embedding"] | null;
            /** @description The links that it runs without. The action `retry` tries them again. */
            failedLinks?: components["schemas"]["FailedLink"][];
            /** @description Its metadata's `hub.category`. */
            hubCategory?: string | null;
            /**
             * Format: int32
             * @description Its metadata's `hub.order`.
             */
            hubOrder: number;
            /** @description Whether it only serves other apps. */
            isSystem: boolean;
            /**
             * @description Whether `problem` is a folder or a secret that it has had and now lacks. The action
             *     `accept-data` lets it go on without.
             */
            lacksData?: boolean;
            /** @description Its name. */
            name: components["schemas"]["AppName"];
            /** @description The value of each option. */
            options: {
                [key: string]: string;
            };
            /**
             * Format: int32
             * @description Its main port on the host.
             */
            port?: number | null;
            /** @description Why its hooks last failed, unless they have succeeded since. */
            problem?: string | null;
            /** @description What it is doing. */
            state: components["schemas"]["State"];
            /** @description Its address, if the proxy routes to it. */
            url?: string | null;
            /** @description Its image's tag. */
            version?: string | null;
        };
        /** @description The groups that may use an app. */
        Audience: {
            /** @description Empty means everyone with an account, and `["admins"]` only admins. */
            groups: string[];
        };
        /** @description One line of the audit log. */
        AuditEntry: {
            /** @description A word for what happened, such as `user-deleted`. */
            action: string;
            /** @description Who did it, if they are known. */
            actor?: string | null;
            /** @description Where they were. */
            address?: string | null;
            /**
             * Format: date-time
             * @description When it happened.
             */
            at: string;
            /** @description Whom or what it happened to. */
            detail: string;
        };
        /** @description The end of the audit log. */
        AuditListing: {
            /** @description Newest first. */
            entries: components["schemas"]["AuditEntry"][];
        };
        /** @description One subject as it was at one time. */
        Backup: {
            /** @description The id of the restic snapshot of its files, if it has any. */
            files: string | null;
            /** @description The id of the restic snapshot of its state. Any unambiguous beginning of it will do. */
            id: string;
            /** @description The machine that made it. */
            machine: string;
            /**
             * Format: int64
             * @description The bytes that it takes once restored.
             */
            size: number;
            /** @description An app, `_host` for accounts and settings, or `_shared` for the folder that apps share. */
            subject: string;
            /**
             * Format: date-time
             * @description When it was finished.
             */
            time: string;
            /** @description The app's version. */
            version: string | null;
        };
        /** @description What the owner has chosen about backups, apart from their target. */
        BackupSettings: {
            /** @description When that begins, by the host's clock. Drills are queued ten minutes later. */
            at: components["schemas"]["TimeOfDay"];
            /** @description How often everything is backed up. */
            every: components["schemas"]["Frequency"];
            /** @description How many backups are kept. */
            keep: components["schemas"]["Retention"];
            /** @description Whether the folder that apps share, with downloads and media, is backed up too. */
            media: boolean;
            /** @description How often each app's newest backup is proven by a drill. */
            verifyEvery: components["schemas"]["Frequency"];
        };
        /** @description How the backups stand. */
        BackupStatus: {
            /** @description Each installed app, but for those that only serve others. */
            apps: components["schemas"]["AppBackupStatus"][];
            /** @description Whether that is the default folder, as no other was chosen. */
            isDefaultTarget: boolean;
            /** @description Whether the owner has said that the recovery key is in a safe place. */
            isKeyKept: boolean;
            /** @description Whether that is on the disk with the apps' data, and so would be lost with it. */
            isOnThisDisk: boolean;
            /** @description Whether the target and its key are lost. No backup is made until they are entered again. */
            isTargetLost: boolean;
            /**
             * Format: date-time
             * @description When everything was last backed up without a failure.
             */
            lastBackup: string | null;
            /** @description The schedule, and the rest of what the owner has chosen. */
            settings: components["schemas"]["BackupSettings"];
            /** @description Where they go. */
            target: components["schemas"]["Target"];
        };
        /** @description An integration of one app, filled by another. */
        Binding: {
            /** @description The consumer. */
            app: components["schemas"]["AppName"];
            /** @description The consumer's name for the integration. */
            integration: components["schemas"]["Key"];
            /** @description The provider. */
            provider: components["schemas"]["AppName"];
        };
        /** @description One provider of an installed app. */
        BindingStatus: {
            /**
             * Format: date-time
             * @description When the app was configured for it, if it has been.
             */
            configuredAt?: string | null;
            /** @description The app's name for the integration. */
            integration: string;
            /** @description The provider. */
            provider: string;
        };
        /** @description A reason why a plan cannot be applied. */
        Blocker: {
            /** @description The app that is in the way, or that cannot be had. */
            app: components["schemas"]["AppName"];
            /** @description The reason. */
            message: string;
        };
        /** @description Entries of an IndexedDB database. */
        BrowserDatabase: {
            /** @description The database's name. */
            database: string;
            /** @description What to put in it. */
            entries: components["schemas"]["BrowserEntry"][];
        };
        /** @description One value in IndexedDB. */
        BrowserEntry: {
            /** @description The key in that store. */
            key: string;
            /** @description The object store. */
            store: string;
            /** @description The value. */
            value: string;
        };
        /** @description An app's session in IndexedDB. */
        BrowserSession: {
            /** @description The database's name. */
            database: string;
            /** @description Further keys to delete before a sign-in. */
            forget: string[];
            /** @description The key that has a value while someone is signed in. */
            key: string;
            /** @description The object store. */
            store: string;
        };
        /** @description The request that an app's own sign-in button makes. */
        BrowserSignIn: {
            /** @description Its JSON body. */
            body: {
                [key: string]: string;
            };
            /** @description Where it is posted, below the app's address. */
            path: string;
            /** @description Where the answer has the address to go to, as keys joined by dots. */
            redirect: string;
            /** @description Where the app keeps its session. */
            session: components["schemas"]["BrowserSession"];
        };
        /** @description One app of the catalog. For an installed app it describes the definition that was installed. */
        CatalogApp: {
            catalog: components["schemas"]["AppName"] | null;
            /** @description Its section. */
            category: components["schemas"]["Category"];
            /** @description Whether it is not, and its data is kept. */
            dataKept: boolean;
            /** @description What it does. */
            description: string;
            /** @description The name that people see, unless the owner has renamed it. */
            displayName: string;
            /** @description The address of its icon, if it has one. */
            icon?: string | null;
            /** @description Whether the catalog still has it. If not, it is here for being installed or having data. */
            inCatalog: boolean;
            /** @description Whether it is installed. */
            installed: boolean;
            /** @description Whether the host cannot do without it. */
            isEssential: boolean;
            /** @description Whether those who browse the catalog are shown it. */
            isListed: boolean;
            /** @description Whether it only serves other apps. */
            isSystem: boolean;
            /** @description Its name. */
            name: components["schemas"]["AppName"];
            /** @description What it uses of other apps, apart from sign-in. */
            needs: components["schemas"]["Need"][];
            /** @description Its settings. A member gets none. */
            options: components["schemas"]["DeclaredOption"][];
            /** @description How many secrets it declares. */
            secrets: number;
            /** @description How people sign in to it. */
            signIn: components["schemas"]["SsoStrategy"];
            /** @description How well it is looked after. */
            status: components["schemas"]["LifecycleStatus"];
            /** @description Its image's tag. */
            version?: string | null;
        };
        /** @description The catalog. */
        CatalogListing: {
            /** @description The usable apps, by `hub.order` and then by name. */
            apps: components["schemas"]["CatalogApp"][];
            /** @description What is wrong with any app. */
            problems: components["schemas"]["Problem"][];
        };
        /** @description A catalog that the owner has added. */
        CatalogSource: {
            /** @description Its folder, or its git URL without credentials. */
            location: string;
            /** @description The name that the owner gave it. */
            name: components["schemas"]["AppName"];
        };
        /**
         * @description A section of the catalog.
         * @enum {string}
         */
        Category: "productivity" | "media" | "security" | "infrastructure";
        /**
         * @description How far the proxy is with its certificates.
         * @enum {string}
         */
        CertificateState: "valid" | "pending" | "failed";
        /** @description Whether the proxy has its certificates. */
        CertificateStatus: {
            /** @description The local authority's SHA-256 fingerprint. */
            fingerprint?: string | null;
            /** @description The names that still lack one. */
            missing: string[];
            /** @description The names that have a certificate. */
            names: string[];
            /** @description Why a certificate could not be obtained or renewed. */
            problem?: string | null;
            /** @description The state of all names taken together. */
            state: components["schemas"]["CertificateState"];
            /**
             * Format: date-time
             * @description When the first of the certificates ends, unless it is renewed.
             */
            validUntil?: string | null;
        };
        /** @description One difference between two generations. */
        Change: {
            from: string;
            to: string;
            /** @enum {string} */
            type: "address";
        } | {
            /** @enum {string} */
            type: "address-settings";
        } | {
            app: components["schemas"]["AppName"];
            /** @enum {string} */
            type: "added";
            version?: string | null;
        } | {
            app: components["schemas"]["AppName"];
            /** @enum {string} */
            type: "removed";
        } | {
            app: components["schemas"]["AppName"];
            /** @enum {string} */
            type: "stopped";
        } | {
            app: components["schemas"]["AppName"];
            /** @enum {string} */
            type: "started";
        } | {
            app: components["schemas"]["AppName"];
            from: string;
            to: string;
            /** @enum {string} */
            type: "renamed";
        } | {
            app: components["schemas"]["AppName"];
            isolated: boolean;
            /** @enum {string} */
            type: "isolation";
        } | {
            app: components["schemas"]["AppName"];
            from?: string | null;
            to?: string | null;
            /** @enum {string} */
            type: "version";
        } | {
            app: components["schemas"]["AppName"];
            /** @enum {string} */
            type: "definition";
        } | {
            app: components["schemas"]["AppName"];
            from?: string | null;
            option: components["schemas"]["Key"];
            to?: string | null;
            /** @enum {string} */
            type: "option";
        } | {
            app: components["schemas"]["AppName"];
            from: components["schemas"]["AppName"][];
            integration: components["schemas"]["Key"];
            to: components["schemas"]["AppName"][];
            /** @enum {string} */
            type: "providers";
        } | {
            app: components["schemas"]["AppName"];
            /** Format: int32 */
            from?: number | null;
            port?: components["schemas"]["Key"] | null;
            /** Format: int32 */
            to?: number | null;
            /** @enum {string} */
            type: "port";
        };
        /**
         * @description A way to send alerts.
         * @enum {string}
         */
        Channel: "webhook" | "ntfy";
        /** @description An integration that several apps could fill, none of them the default. */
        Choice: {
            /** @description The consumer. */
            app: components["schemas"]["AppName"];
            /** @description The consumer's name for the integration. */
            integration: components["schemas"]["Key"];
            /** @description The providers to choose from. */
            options: components["schemas"]["AppName"][];
            /** @description Whether the plan waits for the answer. Otherwise the integration stays unbound. */
            required: boolean;
        };
        /** @description What a clean-up deleted. */
        Cleaned: {
            /**
             * Format: int64
             * @description How much more the disk with the images has free afterwards.
             */
            freedBytes: number;
            /** @description The images. */
            images: string[];
            /**
             * Format: int64
             * @description How many copies of configurator programs.
             */
            programs: number;
            /**
             * Format: int64
             * @description How many generations and operations.
             */
            records: number;
        };
        /** @description The password, again. */
        Confirmation: {
            /** @description For a form, the path to go to afterwards. */
            next?: string | null;
            /** Format: password */
            password: string;
        };
        /** @description The question that a plan puts to the owner. */
        Consent: {
            /** @description Each app that the plan installs from an added catalog, providers included. */
            apps: components["schemas"]["AccessRequest"][];
            /**
             * @description What a request sends as `consent` to agree. It holds for these very definitions, programs
             *     and access, and for no others.
             */
            digest: string;
        };
        /** @description What is typed to sign in. */
        Credentials: {
            /** @description A code from the authenticator app, or a recovery code. */
            code?: string | null;
            /** @description For a form, the path to go to afterwards. */
            next?: string | null;
            /** Format: password */
            password: string;
            username: string;
        };
        /** @description A setting that the owner can change. */
        DeclaredOption: {
            /** @description The only values allowed, if any are listed. */
            choices: string[];
            /** @description The value until the owner sets one. */
            default: string;
            /** @description What it is for. */
            description: string;
            /** @description Its name. */
            name: components["schemas"]["Key"];
            /** @description The kind of value. */
            type: components["schemas"]["OptionType"];
            /** @description The value that the owner set, which comes back with an app whose data was kept. */
            value?: string | null;
        };
        /** @description Where a rollback goes. */
        Destination: {
            /**
             * Format: int64
             * @description A generation's number. Without it, the one before the current.
             */
            to?: number | null;
            /** @description Whether apps get the data that they had then, where a snapshot has it. */
            withData?: boolean;
        };
        /** @description How the proxy writes a challenge into the domain's DNS. */
        DnsChallenge: {
            credentials?: components["schemas"]["DnsCredentials"] | null;
            /** @description Who serves the domain. */
            provider: components["schemas"]["DnsProvider"];
            /** @description The DNS servers to ask whether the challenge is there, if not the host's own. */
            resolvers?: components["schemas"]["DnsResolver"][];
        };
        /**
         * @description Stands for a stored set of a provider's variables, and holds none of their values.
         *
         *     A set never changes, so a generation that is rolled back to finds the one that it had.
         */
        DnsCredentials: {
            /**
             * Format: int32
             * @description The set's number.
             */
            id: number;
            /** @description The names of its variables. */
            variables: components["schemas"]["EnvName"][];
        };
        /** @description The code of one of lego's DNS providers, such as `cloudflare`. */
        DnsProvider: string;
        /** @description A DNS server, with or without a port. */
        DnsResolver: string;
        /**
         * @description What passes along an edge.
         * @enum {string}
         */
        EdgeKind: "route" | "sign-in" | "database" | "cache" | "integration";
        /**
         * @description Whether an edge works. It follows from both ends' states and from what their hooks reported.
         * @enum {string}
         */
        EdgeState: "working" | "waiting" | "failed" | "provider-stopped" | "idle" | "unfilled";
        /** @description An email address. */
        Email: string;
        /** @description How an app's page is shown. */
        Embedding: {
            bootstrap: components["schemas"]["BrowserDatabase"] | null;
            /** @description The host's own URL. */
            hostUrl: string;
            /** @description Whether the owner isolated it. */
            isolated: boolean;
            /** @description Whether it can be framed only at the host's own URL, and not by IP address. */
            needsHostName: boolean;
            /** @description Whether it works only over HTTPS, or at `localhost`. */
            needsSecureContext: boolean;
            /** @description Whether the service worker has to rewrite its paths. */
            needsWorker: boolean;
            /** @description The origin that its pages have. */
            origin: components["schemas"]["Origin"];
            /** @description The globals of its own that it looks for on `window.parent`. */
            parentGlobals: string[];
            reason: components["schemas"]["OriginReason"] | null;
            signIn: components["schemas"]["BrowserSignIn"] | null;
        };
        /** @description The name of an environment variable. */
        EnvName: string;
        /** @description The body of every response with a status of 400 or above, but for pages. */
        ErrorBody: {
            /** @description What went wrong. */
            error: components["schemas"]["ErrorDetail"];
        };
        /** @description What went wrong. */
        ErrorDetail: {
            /** @description A word for programs, such as `not-found`. */
            code: string;
            /** @description The cause, for people. */
            message: string;
        };
        /** @description Something that just happened. */
        Event: {
            /** @description The whole operation as it now stands. */
            operation: components["schemas"]["Operation"];
            /** @enum {string} */
            type: "operation";
        } | {
            /**
             * Format: int64
             * @description Bytes received.
             */
            done: number;
            /**
             * Format: int64
             * @description The id of the step that copies it.
             */
            step: number;
            /**
             * Format: int64
             * @description Bytes expected. It grows as further layers begin.
             */
            total: number;
            /** @enum {string} */
            type: "progress";
        } | {
            /** @description The last line that it printed. */
            line: string;
            /** @enum {string} */
            type: "rebuild";
        } | {
            /** @description The app. */
            app: components["schemas"]["AppName"];
            /** @description Its new state. */
            state: components["schemas"]["State"];
            /** @enum {string} */
            type: "app";
        };
        /** @description A link that could not be made, repaired or taken back. */
        FailedLink: {
            /** @description The app's name for the integration. */
            integration: components["schemas"]["Key"];
            /** @description The provider, which may have left. */
            provider: components["schemas"]["AppName"];
            /** @description Why it failed. */
            reason: string;
        };
        /** @description Why an operation failed. */
        Failure: {
            /** @description The app at fault. */
            app?: string | null;
            /** @description The app's last log lines. */
            log: string[];
            /** @description What went wrong. */
            message: string;
            /** @description The name of the step that failed. */
            step?: string | null;
        };
        /** @description The outcome of one check. A check that finds several faults has a finding for each. */
        Finding: {
            /** @description What was checked, as one word such as `disk`. */
            check: string;
            /** @description What was found. */
            message: string;
            /** @description What to do about it, unless all is well. */
            remedy: string | null;
            /** @description How that went. */
            verdict: components["schemas"]["Verdict"];
        };
        /**
         * @description How often something is done. A week begins on Monday, and a month on its first day.
         * @enum {string}
         */
        Frequency: "never" | "hour" | "day" | "week" | "month";
        /** @description A numbered state of the host. */
        GenerationSummary: {
            /** @description The apps in it. */
            apps: string[];
            /**
             * Format: date-time
             * @description When.
             */
            createdAt: string;
            /**
             * Format: int64
             * @description Its number. The highest is current.
             */
            number: number;
            /**
             * Format: int64
             * @description The generation that a rollback from it goes to.
             */
            parent?: number | null;
            /** @description What made it. */
            summary: string;
        };
        /** @description The installed apps, and what each of them relies on. */
        Graph: {
            /** @description Each leads from a consumer to its provider. */
            edges: components["schemas"]["GraphEdge"][];
            /** @description Bloud itself, and then the apps by name. */
            nodes: components["schemas"]["GraphNode"][];
        };
        /** @description One thing that an app relies on. */
        GraphEdge: {
            /** @description Whether the action `retry` on the consumer may mend it. */
            canRetry: boolean;
            /** @description The catalog's apps that could fill it, while it is `unfilled`. */
            candidates: components["schemas"]["AppName"][];
            /** @description The node that relies on it. */
            consumer: string;
            integration?: components["schemas"]["Key"] | null;
            /** @description What it is. */
            kind: components["schemas"]["EdgeKind"];
            protocol?: components["schemas"]["SsoStrategy"] | null;
            /** @description The node that gives it, unless the edge is `unfilled`, or has `failed` to let go of one. */
            provider?: string | null;
            /** @description Why it has `failed`. */
            reason?: string | null;
            /** @description Whether it works. */
            state: components["schemas"]["EdgeState"];
        };
        /** @description An installed app, or Bloud itself. */
        GraphNode: {
            /** @description The name that people see. */
            displayName: string;
            /** @description The app's name, or `bloud`. */
            name: string;
            /** @description The part that it plays. */
            role: components["schemas"]["NodeRole"];
            /** @description What it is doing. */
            state: components["schemas"]["State"];
        };
        /** @description The groups. One exists while someone is in it. */
        GroupListing: {
            /** @description The usernames in each. */
            groups: {
                [key: string]: string[];
            };
        };
        /** @description Whether the agent can do its work. */
        Health: {
            /** @description What the machine lacks to run apps. */
            missing: string[];
            /** @description `ok`, or `degraded` if something is missing. */
            status: string;
        };
        /** @description A generation, and how it differs from the one with the number before. */
        HistoryEntry: {
            /** @description The differences, or null if another version of Bloud wrote what this one cannot read. */
            changes?: components["schemas"]["Change"][] | null;
            /**
             * Format: date-time
             * @description When.
             */
            createdAt: string;
            /**
             * Format: int64
             * @description Its number. The highest is current.
             */
            number: number;
            /**
             * Format: int64
             * @description The generation that a rollback from it goes to.
             */
            parent?: number | null;
            /** @description Why it cannot be read, if it cannot. No rollback can go to it then. */
            problem?: string | null;
            /** @description What made it. */
            summary: string;
            /** @description The name that people saw for each app in it or in the one before. */
            titles: {
                [key: string]: string;
            };
        };
        /** @description A DNS name in lower case, without a final dot. */
        HostName: string;
        /** @description An absolute path on the host that can stand in a unit file and in a Podman volume. */
        HostPath: string;
        /** @description The scheme, name and port of a host, without a final slash. */
        HostUrl: string;
        /** @description Where the proxy's certificates come from. */
        Https: {
            /** @enum {string} */
            mode: "off";
        } | {
            /** @enum {string} */
            mode: "local";
        } | (components["schemas"]["Acme"] & {
            /** @enum {string} */
            mode: "acme";
        });
        /** @description What became of one app. */
        ImportReport: {
            /** @description If it is refused because its web page is unclear, each `SERVICE:PORT` that could be it. */
            choices?: string[];
            /** @description The name that it has, or would have had. */
            name: string;
            /** @description What the owner should know; for an app that is refused, the reason. */
            notes: string[];
            /** @description The file or folder that it was read from. */
            source: string;
            /** @description Whether it can be installed. */
            status: components["schemas"]["ImportStatus"];
        };
        /**
         * @description Whether an app was imported.
         * @enum {string}
         */
        ImportStatus: "imported" | "refused";
        /** @description An invitation, without its secret. */
        Invitation: {
            /**
             * Format: date-time
             * @description When it stops working.
             */
            expiresAt: string;
            /** @description The groups that it gives. */
            groups: string[];
            /** @description What it is withdrawn by. */
            id: string;
            /** @description The role that it gives. */
            role: components["schemas"]["Role"];
        };
        /** @description The invitations that are open. */
        InvitationListing: {
            invitations: components["schemas"]["Invitation"][];
        };
        /** @description The name of an integration, option, secret or port within one app. */
        Key: string;
        /** @description A key, as it is shown. It has no `Debug`. */
        KeyText: {
            /** @description The key. */
            key: string;
        };
        /** @description One person's home screen. It may name apps that are not installed, which keep their places. */
        Layout: {
            /** @description The apps that are left off the home screen. They still open. */
            hidden: string[];
            /** @description Apps' names, first to last. Other apps come after them. */
            order: string[];
        };
        /**
         * @description A stage in an app's life.
         * @enum {string}
         */
        LifecycleStatus: "active" | "beta" | "deprecated" | "archived";
        /** @description One line of text for people to read. */
        Line: string;
        /** @description A link that holds a secret, and works once. It has no `Debug`. */
        Link: {
            /** @description The address to open. */
            url: string;
        };
        /** @description One line that an app or one of its hooks wrote. */
        LogLine: {
            /** @description The line, with Bloud's secrets taken out. */
            text: string;
            /**
             * Format: date-time
             * @description When it was written.
             */
            time: string;
        };
        /**
         * @description What the agent does about a name in `.local`.
         * @enum {string}
         */
        MdnsState: "probing" | "answering" | "taken" | "unavailable";
        /** @description Whether devices on the network can find the host by its name. */
        MdnsStatus: {
            /** @description The addresses that it gives out. */
            addresses: string[];
            /** @description Why it does not answer. */
            problem?: string | null;
            /** @description What the agent does about the name. */
            state: components["schemas"]["MdnsState"];
        };
        /** @description Your account, and how you are signed in. */
        Me: components["schemas"]["UserView"] & {
            /**
             * Format: int64
             * @description For how many more seconds you may do what needs the password again. A device's clock may be
             *     wrong, so this is no time of day.
             */
            confirmedSeconds: number;
            /** @description The host's own address. */
            hostUrl: string;
            /** @description Whether the session began at an upstream provider. */
            viaUpstream: boolean;
        };
        /** @description Something that an app uses of another. */
        Need: {
            /** @description The catalog's apps that can fill it. */
            candidates: components["schemas"]["AppName"][];
            /** @description The app's name for it. */
            integration: components["schemas"]["Key"];
            /** @description What it is. */
            kind: components["schemas"]["EdgeKind"];
            /** @description Whether the app cannot run without it. */
            required: boolean;
        };
        /** @description An address to move the host to. */
        NewAddress: {
            /** @description Where certificates come from. */
            https: components["schemas"]["Https"];
            /** @description The name that people type. */
            name: components["schemas"]["HostName"];
            /**
             * @description Whether apps' own origins are names below the host's. Left out, it stays as it is if the
             *     name does, and otherwise follows from whether DNS leads all such names to the host.
             */
            subdomains?: boolean | null;
        };
        /** @description A catalog to add. */
        NewCatalog: {
            /** @description A folder's absolute path on the host, or a git URL with an optional `#BRANCH` or `#TAG`. */
            location: string;
            name?: components["schemas"]["AppName"] | null;
        };
        /** @description A DNS provider's credentials. */
        NewDnsCredentials: {
            /** @description The provider's variables, by the names that lego gives them. */
            variables: {
                [key: string]: string;
            };
        };
        /** @description An invitation with its link, which is shown only now. */
        NewInvitation: components["schemas"]["Invitation"] & components["schemas"]["Link"];
        /** @description A password to set. */
        NewPassword: {
            /**
             * Format: password
             * @description At least 8 characters.
             */
            password: string;
        };
        /** @description Where backups are to go from now on. */
        NewTarget: {
            /** @description For S3, the access key's id. */
            accessKeyId?: string | null;
            /** @description The recovery key of the backups that are there. With it, no new repository is made. */
            key?: string | null;
            /** @description For S3, the access key's secret. */
            secretAccessKey?: string | null;
            target?: components["schemas"]["Target"] | null;
        };
        /** @description A token with its secret. */
        NewToken: components["schemas"]["ApiToken"] & {
            /** @description What to send after `Authorization: Bearer`. It is shown only now. */
            token: string;
        };
        /** @description An account to make. */
        NewUser: {
            displayName?: string | null;
            email?: string | null;
            groups?: string[];
            /**
             * Format: password
             * @description At least 8 characters.
             */
            password: string;
            role?: components["schemas"]["Role"];
            /** @description 3 to 30 letters, digits or underscores. */
            username: string;
        };
        /** @description What to do to the system. */
        NixosRequest: {
            change: components["schemas"]["SystemChange"];
        };
        /** @description Whether Bloud looks after the operating system. */
        NixosStatus: {
            system?: components["schemas"]["SystemUpdates"] | null;
        };
        /**
         * @description The part that a node plays.
         * @enum {string}
         */
        NodeRole: "app" | "service" | "proxy" | "built-in";
        /** @description A request and what became of it. */
        Operation: {
            /**
             * Format: date-time
             * @description When it was queued.
             */
            createdAt: string;
            failure?: components["schemas"]["Failure"] | null;
            /**
             * Format: date-time
             * @description When it succeeded or failed.
             */
            finishedAt?: string | null;
            /**
             * Format: int64
             * @description The generation that was current when it succeeded.
             */
            generation?: number | null;
            /**
             * Format: int64
             * @description Rises in the order in which requests arrive.
             */
            id: number;
            /** @description Remarks for the owner, from planning. */
            notes: string[];
            request: components["schemas"]["Request"];
            /** @description How far it has come. */
            status: components["schemas"]["Status"];
            /** @description The steps of every run it took part in, in order. */
            steps: components["schemas"]["Step"][];
        };
        /**
         * @description The kind of an option's value.
         * @enum {string}
         */
        OptionType: "string" | "integer" | "boolean";
        OptionValue: string | number | boolean | null;
        /** @description Options by name, each text, a whole number or a boolean. `null` goes back to the default. */
        Options: {
            [key: string]: components["schemas"]["OptionValue"];
        };
        /**
         * @description The origin that an app's pages have in a browser.
         * @enum {string}
         */
        Origin: "shared" | "port" | "subdomain";
        /**
         * @description Why an app has an origin of its own.
         * @enum {string}
         */
        OriginReason: "declared" | "foreign" | "owner" | "insecure";
        /** @description The owner's changes to one app. */
        Overrides: {
            /**
             * @description YAML with keys of `metadata.yaml`. Maps are merged, a null removes its key, and anything
             *     else replaces the app's value.
             */
            text: string;
        };
        /** @description A Compose file to import. */
        Paste: {
            /** @description Its text. */
            compose: string;
            /** @description Only tell what would become of it. */
            dryRun?: boolean;
            /** @description The text of its `.env`. */
            env?: string;
            name?: components["schemas"]["AppName"] | null;
            /** @description The app's web page, where that is unclear: `SERVICE`, `SERVICE:PORT` or `none`. */
            web?: string | null;
        };
        /** @description What became of a Compose file. */
        Pasted: {
            /** @description Whether the app is in the catalog now. */
            added: boolean;
            /** @description The app's `metadata.yaml`, unless it was refused. */
            metadata: string | null;
            /** @description The verdict and the notes. */
            report: components["schemas"]["ImportReport"];
        };
        /** @description One kind of access, and what it means. */
        Permission: components["schemas"]["Access"] & {
            /** @description The rest of a sentence that begins with the app's name. */
            text: string;
        };
        /** @description What a change would do, or why it cannot be made. */
        Plan: {
            /** @description The bindings that will be made. */
            bindings: components["schemas"]["Binding"][];
            /** @description What stands in the way. */
            blockers: components["schemas"]["Blocker"][];
            /** @description Questions for the owner. */
            choices: components["schemas"]["Choice"][];
            consent?: components["schemas"]["Consent"] | null;
            /** @description For a rollback, the apps whose data from that generation is kept and can come back too. */
            earlierData?: components["schemas"]["AppName"][];
            /** @description What will be installed, providers first. The apps of one level start together. */
            levels: components["schemas"]["AppName"][][];
            /** @description For a restore, the apps whose disk is away. The request's `folder` says where they go instead. */
            needsFolder?: components["schemas"]["AppName"][];
            /** @description What else the owner should know. */
            notes: string[];
            /** @description Whether it can be applied as it stands. */
            ok: boolean;
            /** @description Apps that stay, and whose settings will change. */
            reconfigure: components["schemas"]["AppName"][];
            /** @description What will be removed. */
            removals: components["schemas"]["AppName"][];
            /** @description The bindings that apps which stay will lose. */
            unbindings: components["schemas"]["Binding"][];
            url?: components["schemas"]["HostUrl"] | null;
        };
        /** @description A plan, with what it takes to show it in full and then to hold the agent to it. */
        Preview: {
            /** @description How the host will differ afterwards. A plan that is not `ok` has none. */
            changes: components["schemas"]["Change"][];
            /**
             * Format: int64
             * @description The generation that it was made on, for `ifGeneration`.
             */
            generation?: number | null;
            /** @description The plan. */
            plan: components["schemas"]["Plan"];
        };
        /** @description One thing that is wrong, and where. */
        Problem: {
            /** @description A name for this kind of problem that never changes, such as `unknown-key`. */
            code: string;
            /** @description The file, as it was named to Bloud. */
            file: string;
            /** @description The line, counted from 1. */
            line: number;
            /** @description What is wrong. */
            message: string;
            /** @description How bad it is. */
            severity: components["schemas"]["Severity"];
            /** @description What to try. */
            suggestion?: string | null;
        };
        /** @description How much of an image has arrived. */
        Progress: {
            /**
             * Format: int64
             * @description Bytes received.
             */
            done: number;
            /**
             * Format: int64
             * @description Bytes expected. It grows as further layers begin.
             */
            total: number;
        };
        /** @description Where a channel leads. It has no `Debug`: the URL is often a secret too. */
        Recipient: {
            /** @description Sent as `Authorization: Bearer`. */
            token?: string | null;
            /** @description The webhook's URL, or the topic's. */
            url: string;
        };
        /** @description A channel that is in use. */
        RecipientStatus: {
            /** @description The channel. */
            channel: components["schemas"]["Channel"];
            /** @description The scheme, host and port of its URL. The rest is never shown again. */
            origin: string;
            /** @description Why the last alert did not get there. */
            problem?: string | null;
        };
        /** @description Codes that each stand in for the second factor once. They are shown only now. */
        RecoveryCodes: {
            recoveryCodes: string[];
        };
        /** @description Someone who makes their own account, by setup or by invitation. */
        Registration: {
            displayName?: string | null;
            email?: string | null;
            /**
             * Format: password
             * @description At least 8 characters.
             */
            password: string;
            /** @description The token of the link. */
            token?: string | null;
            /** @description 3 to 30 letters, digits or underscores. */
            username: string;
        };
        /** @description One entry of the queue. */
        Request: {
            /** @description What to do. */
            action: components["schemas"]["Action"];
            address?: components["schemas"]["NewAddress"] | null;
            /** @description The apps to do it to. */
            apps?: components["schemas"]["AppName"][];
            /** @description For `install` and `uninstall`: answers to a plan's choices. */
            choices?: components["schemas"]["Binding"][];
            /** @description For `uninstall`: their data is deleted too. */
            clearData?: boolean;
            /** @description For `install` and `update`: the `consent.digest` of the plan that the owner agreed to. */
            consent?: string | null;
            displayName?: components["schemas"]["Line"] | null;
            folder?: components["schemas"]["HostPath"] | null;
            /**
             * Format: int64
             * @description Refuses the request unless this generation is still current, as when a plan was shown.
             */
            ifGeneration?: number | null;
            /** @description For `isolate`: whether the apps are to have origins of their own. */
            isolated?: boolean | null;
            /** @description For `install` and `set`: options by app. `null` goes back to the default. */
            options?: {
                [key: string]: {
                    [key: string]: string | null;
                };
            };
            /** @description For `restore` and `verify`: the id of a backup, if not the newest. */
            snapshot?: string | null;
            /**
             * Format: int64
             * @description For `rollback`: the generation to go to, if not the one before.
             */
            to?: number | null;
            /** @description For `rollback`: the apps of the plan's `earlierData` get the data that they had then. */
            withData?: boolean;
            /** @description For `restore` of the whole host: the apps to leave out. */
            without?: components["schemas"]["AppName"][];
        };
        /**
         * @description How many backups of each subject are kept. Only periods that have a backup count, so those of
         *     an app that was removed never run out, and the newest is always kept.
         */
        Retention: {
            /**
             * Format: int32
             * @description The last of each of so many days.
             */
            daily: number;
            /**
             * Format: int32
             * @description The newest, however close together they are.
             */
            last: number;
            /**
             * Format: int32
             * @description The last of each of so many months.
             */
            monthly: number;
            /**
             * Format: int32
             * @description The last of each of so many weeks.
             */
            weekly: number;
        };
        /**
         * @description What someone may do.
         * @enum {string}
         */
        Role: "admin" | "member";
        /** @description One or more certificates in PEM. */
        RootCertificate: string;
        /** @description The second step of the sign-in form. */
        SecondFactor: {
            code: string;
            next?: string | null;
            /** @description From the page that asked for the code. */
            ticket: string;
        };
        /** @description One of an app's declared secrets, for its owner to read. It has no `Debug`. */
        SecretValue: {
            /** @description What it is for. */
            description: string;
            /** @description Its name. */
            name: components["schemas"]["Key"];
            /** @description The secret. */
            value: string;
        };
        /** @description Whether the host has an owner. */
        SetupStatus: {
            /** @description Given if the caller may not make it without the link, or with the token that they sent. */
            needsLink?: boolean;
            /** @description True until there is an account. */
            setupRequired: boolean;
        };
        /**
         * @description Whether a problem stops an app from being used.
         * @enum {string}
         */
        Severity: "error" | "warning";
        /**
         * @description A way to sign in.
         * @enum {string}
         */
        SsoStrategy: "native-oidc" | "forward-auth" | "ldap" | "none";
        /**
         * @description What an app is doing.
         * @enum {string}
         */
        State: "running" | "starting" | "stopping" | "stopped" | "failed" | "unknown";
        /**
         * @description How far an operation or a step has come.
         * @enum {string}
         */
        Status: "queued" | "running" | "succeeded" | "failed";
        /** @description One piece of work in a run. */
        Step: {
            /** @description The app it is done for. */
            app?: string | null;
            /**
             * Format: date-time
             * @description When it ended, or was found interrupted.
             */
            finishedAt?: string | null;
            /**
             * Format: int64
             * @description Rises in the order in which steps begin.
             */
            id: number;
            /** @description What the step does. */
            name: string;
            progress?: components["schemas"]["Progress"] | null;
            /**
             * Format: date-time
             * @description When it began.
             */
            startedAt: string;
            /** @description How far it has come. */
            status: components["schemas"]["Status"];
        };
        /** @description The disk that holds the data folder. */
        Storage: {
            /** Format: int64 */
            availableBytes: number;
            /** @description The bytes in each of its folders, as far as the agent's user can read them. */
            folders: {
                [key: string]: number;
            };
            /** @description Where those of its folders are that have been moved out of it. */
            moved: {
                [key: string]: string;
            };
            /** @description The data folder. */
            path: string;
            /** Format: int64 */
            totalBytes: number;
        };
        /** @description An update or a rollback. */
        SystemAttempt: {
            /** @description Which of the two. */
            change: components["schemas"]["SystemChange"];
            /** @description The last 200 lines that it printed. */
            log: string[];
            /** @description How far it has come. */
            status: components["schemas"]["Status"];
        };
        /**
         * @description A change of the system's versions. Neither changes which apps are installed.
         * @enum {string}
         */
        SystemChange: "update" | "rollback";
        /** @description How the host is doing. */
        SystemStatus: {
            cores: number;
            /**
             * Format: int64
             * @description The current generation.
             */
            generation?: number | null;
            /**
             * Format: double
             * @description The load average over the last minute.
             */
            load: number;
            /** Format: int64 */
            memoryBytes: number;
            /** Format: int64 */
            memoryUsedBytes: number;
            /** @description What the machine lacks to run apps. */
            missing: string[];
            /** Format: int64 */
            uptimeSeconds: number;
            /** @description The address that people type. */
            url: string;
        };
        /** @description The NixOS system that the host runs. */
        SystemUpdates: {
            /**
             * Format: int32
             * @description The system's own generation, which the boot menu shows.
             */
            generation?: number | null;
            last?: components["schemas"]["SystemAttempt"] | null;
            /** @description Whether the machine was started with another kernel than the system has now. */
            needsReboot: boolean;
            /** @description The version that a rollback goes to, if there is an update to undo. */
            previous?: string | null;
            /** @description The version of NixOS. */
            version: string;
        };
        /** @description The versions of the software, and of the host's own state. */
        SystemVersions: components["schemas"]["Versions"] & {
            /** @description Bloud's. */
            bloud: string;
            /** @description The last 100 generations, newest first. */
            generations: components["schemas"]["GenerationSummary"][];
        };
        /** @description Where backups go: `/a/folder`, `sftp://user@host:22/a/folder` or `s3:https://host/bucket`. */
        Target: string;
        /** @description What an invitation gives. */
        Terms: {
            /** @default [] */
            groups?: string[];
            /** @default member */
            role?: components["schemas"]["Role"];
        };
        /** @description An hour and a minute by the host's clock, as in `03:00`. */
        TimeOfDay: string;
        /** @description Your API tokens. */
        TokenListing: {
            tokens: components["schemas"]["ApiToken"][];
        };
        /** @description A token to make. */
        TokenName: {
            /** @description What it is for. */
            name: string;
        };
        /** @description A key for an authenticator app. */
        TotpKey: {
            /** @description In base 32. */
            secret: string;
            /** @description The `otpauth:` URI, for a QR code. */
            uri: string;
        };
        /** @description A key, and the proof that an authenticator app has it. */
        TotpProof: {
            code: string;
            secret: string;
        };
        /** @description One app's next update. */
        Update: {
            /** @description The app. */
            app: components["schemas"]["AppName"];
            /** @description What keeps it from being made. */
            blockers: string[];
            /** @description Its version now. */
            from: string | null;
            /** @description Whether it is never made unattended: it asks for more access, or converts the app's data. */
            needsOwner: boolean;
            /** @description Its version afterwards. It is the same if only the definition changes. */
            to: string | null;
        };
        UpdateSettings: {
            automatic?: components["schemas"]["UpdateWindow"] | null;
        };
        /** @description The time of day in which automatic updates may begin. It may span midnight. */
        UpdateWindow: {
            /** @description Its beginning. */
            from: components["schemas"]["TimeOfDay"];
            /** @description Its end. */
            until: components["schemas"]["TimeOfDay"];
        };
        /** @description What can be updated. */
        Updates: {
            automatic: components["schemas"]["UpdateWindow"] | null;
            /** @description The apps for which their catalog has something newer. */
            available: components["schemas"]["Update"][];
        };
        /** @description How much of the host is in use. */
        Usage: {
            cores: number;
            /**
             * Format: float
             * @description From 0 to 100, over all cores.
             */
            cpuPercent: number;
            /**
             * Format: int64
             * @description The size of the disk that holds the data folder.
             */
            diskBytes: number;
            /**
             * Format: int64
             * @description What is in use there, or otherwise not available to apps.
             */
            diskUsedBytes: number;
            /** Format: int64 */
            memoryBytes: number;
            /** Format: int64 */
            memoryUsedBytes: number;
        };
        /** @description Changes to an account. What is absent stays as it is. */
        UserEdit: {
            /** @description What they are called. */
            displayName?: string | null;
            /** @description Their email address. Empty text removes it. */
            email?: string | null;
            /** @description All of their groups. */
            groups?: string[] | null;
            role?: components["schemas"]["Role"] | null;
        };
        /** @description Every account. */
        UserListing: {
            /** @description Oldest first. */
            users: components["schemas"]["UserView"][];
        };
        /** @description An account. */
        UserView: {
            /**
             * Format: date-time
             * @description When it was made.
             */
            created_at: string;
            /** @description What they are called. */
            displayName: string;
            /** @description Their email address. */
            email?: string | null;
            /** @description The groups that they were put in. Apps also see `admins` for an admin. */
            groups: string[];
            /** @description Whether they have a password here, and not only at another provider. */
            hasPassword: boolean;
            /** @description Whether they have a second factor. */
            hasTotp: boolean;
            /**
             * Format: int64
             * @description Never used for anyone else.
             */
            id: number;
            /** @description What they may do. */
            role: components["schemas"]["Role"];
            /** @description In lower case. */
            username: string;
        };
        /**
         * @description How grave a finding is.
         * @enum {string}
         */
        Verdict: "ok" | "warning" | "failed";
        /** @description The versions of the programs that run apps. One that cannot be asked has none. */
        Versions: {
            /** @description Podman's. */
            podman?: string | null;
            /** @description systemd's. */
            systemd?: string | null;
        };
    };
    responses: never;
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export interface operations {
    list_access: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["AccessListing"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    set_access: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                app: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Audience"];
            };
        };
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    reset_access: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                app: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    list_alerts: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Alerts"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    set_alert_channel: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: components["schemas"]["Channel"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Recipient"];
            };
        };
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    remove_alert_channel: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: components["schemas"]["Channel"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    test_alert_channel: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: components["schemas"]["Channel"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    dismiss_alert: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    list_apps: {
        parameters: {
            query?: {
                /** @description Also lists system, hidden and archived apps, and those that only this host still knows. */
                all?: boolean;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["CatalogListing"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    events: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "text/event-stream": components["schemas"]["Event"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    installed: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["AppStatus"][];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    clear_data: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Operation"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    icon: {
        parameters: {
            query?: {
                /** @description The version in the catalog entry's `icon`. With it, a browser may keep the icon for good. */
                v?: string;
            };
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "image/png": unknown;
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    install: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": components["schemas"]["Answers"] | null;
            };
        };
        responses: {
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Operation"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    logs: {
        parameters: {
            query?: {
                /** @description How many of the last lines to give: 100 unless given. */
                lines?: number;
                /** @description Sends the lines as server-sent events, and goes on with new ones. */
                follow?: boolean;
            };
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["LogLine"][];
                    "text/event-stream": components["schemas"]["LogLine"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    metadata: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": Record<string, never>;
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    set_options: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Options"];
            };
        };
        responses: {
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Operation"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    plan_install: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Plan"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    plan_remove: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Plan"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    restart: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Operation"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    retry: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Operation"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    secrets: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SecretValue"][];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    start: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Operation"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    stop: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Operation"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    uninstall: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": components["schemas"]["Answers"] | null;
            };
        };
        responses: {
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Operation"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    audit_log: {
        parameters: {
            query?: {
                /** @description How many to list: 100 unless given. */
                limit?: number;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["AuditListing"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    me: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Me"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    change_password: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewPassword"];
            };
        };
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    enable_totp: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["TotpProof"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["RecoveryCodes"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    offer_totp: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["TotpKey"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    disable_totp: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    list_backups: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Backup"][];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    recovery_key: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["KeyText"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    confirm_key_is_kept: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    set_backup_settings: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["BackupSettings"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["BackupStatus"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    backup_ssh_key: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["KeyText"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    backup_status: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["BackupStatus"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    set_backup_target: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewTarget"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["BackupStatus"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    list_catalogs: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["AddedCatalog"][];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    add_catalog: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewCatalog"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["AddedCatalog"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    remove_catalog: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    refresh_catalog: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["AddedCatalog"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    list_groups: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupListing"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    health: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Health"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    import_compose: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Paste"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Pasted"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    remove_import: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    list_invitations: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["InvitationListing"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    invite: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Terms"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["NewInvitation"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    withdraw_invitation: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    document: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": Record<string, never>;
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    list_operations: {
        parameters: {
            query?: {
                /** @description How many to list: 50 unless given. */
                limit?: number;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Operation"][];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    submit: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Request"];
            };
        };
        responses: {
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Operation"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    operation: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: number;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Operation"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    show_overrides: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Overrides"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    set_overrides: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Overrides"];
            };
        };
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    plan: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Request"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Plan"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    preview: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Request"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Preview"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    set_up: {
        parameters: {
            query?: {
                /** @description The token of the link. */
                token?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Registration"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserView"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    link: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Link"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    setup_status: {
        parameters: {
            query?: {
                /** @description The token of the link. */
                token?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SetupStatus"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    address: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["AddressStatus"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    clean: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Cleaned"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    store_dns_credentials: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewDnsCredentials"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["DnsCredentials"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    doctor: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Finding"][];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    graph: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Graph"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    history: {
        parameters: {
            query?: {
                /** @description How many to list: 50 unless given. */
                limit?: number;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["HistoryEntry"][];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    nixos_status: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["NixosStatus"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    change_nixos: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NixosRequest"];
            };
        };
        responses: {
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["NixosStatus"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    rollback: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": components["schemas"]["Destination"] | null;
            };
        };
        responses: {
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Operation"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    status: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SystemStatus"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    storage: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Storage"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    usage: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Usage"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    versions: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SystemVersions"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    run_task: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                task: "backup" | "verify" | "update";
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    list_tokens: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["TokenListing"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    add_token: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["TokenName"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["NewToken"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    revoke_token: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    list_updates: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Updates"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    set_update_settings: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["UpdateSettings"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Updates"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    layout: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Layout"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    set_layout: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Layout"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Layout"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    list_users: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserListing"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    add_user: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewUser"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserView"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    delete_user: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: number;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    edit_user: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: number;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["UserEdit"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserView"];
                };
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    reset_password: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: number;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewPassword"];
            };
        };
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    reset_totp: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: number;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    confirm_page: {
        parameters: {
            query?: {
                /** @description The path on this host to go to afterwards. */
                next?: string;
                /** @description If present, shows Bloud's own form even though another provider is installed. */
                local?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "text/html": unknown;
                };
            };
            302: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    confirm: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Confirmation"];
                "application/x-www-form-urlencoded": components["schemas"]["Confirmation"];
            };
        };
        responses: {
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            303: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    login_page: {
        parameters: {
            query?: {
                /** @description The path on this host to go to afterwards. */
                next?: string;
                /** @description If present, shows Bloud's own form even though another provider is installed. */
                local?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "text/html": unknown;
                };
            };
            302: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
    login: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Credentials"];
                "application/x-www-form-urlencoded": components["schemas"]["Credentials"];
            };
        };
        responses: {
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserView"];
                };
            };
            303: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description An error */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ErrorBody"];
                };
            };
        };
    };
}

/** The routes that answer only a session whose password was typed in the last minutes. */
export const confirmedRoutes: readonly string[] = [
    "PUT /api/access/{app}",
    "DELETE /api/access/{app}",
    "PUT /api/alerts/channels/{name}",
    "DELETE /api/alerts/channels/{name}",
    "POST /api/apps/{name}/clear-data",
    "GET /api/apps/{name}/secrets",
    "PUT /api/auth/password",
    "PUT /api/auth/totp",
    "POST /api/auth/totp",
    "DELETE /api/auth/totp",
    "GET /api/backups/key",
    "PUT /api/backups/settings",
    "PUT /api/backups/target",
    "POST /api/catalogs",
    "DELETE /api/catalogs/{name}",
    "POST /api/catalogs/{name}/refresh",
    "POST /api/imports",
    "DELETE /api/imports/{name}",
    "POST /api/invitations",
    "DELETE /api/invitations/{id}",
    "GET /api/overrides/{name}",
    "PUT /api/overrides/{name}",
    "POST /api/system/dns-credentials",
    "POST /api/system/nixos",
    "POST /api/tokens",
    "DELETE /api/tokens/{id}",
    "POST /api/users",
    "DELETE /api/users/{id}",
    "PATCH /api/users/{id}",
    "PUT /api/users/{id}/password",
    "DELETE /api/users/{id}/totp"
];
