"""Users and groups, whose stale forms would bring back a permission that was just taken away."""

from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, User

from .editing import RefusesStaleForms

admin.site.unregister([User, Group])


@admin.register(User)
class UserAdmin(RefusesStaleForms, auth_admin.UserAdmin):
    pass


@admin.register(Group)
class GroupAdmin(RefusesStaleForms, auth_admin.GroupAdmin):
    pass
