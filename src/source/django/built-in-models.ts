import { Module } from "../code/module.ts";

/** What the models of Django's own apps, DRF and django-taggit hold, as far as queries show it. Their source is never read. */
const DECLARATIONS = `
class ContentType(Model):
    app_label = model = Field()
    class Meta: app_label = "contenttypes"; db_table = "django_content_type"
class Permission(Model):
    name = codename = Field()
    content_type = ForeignKey("contenttypes.ContentType")
    class Meta: app_label = "auth"
class Group(Model):
    name = Field()
    permissions = ManyToManyField("auth.Permission")
    class Meta: app_label = "auth"
class AbstractBaseUser(Model):
    password = last_login = Field()
class PermissionsMixin(Model):
    is_superuser = Field()
    groups = ManyToManyField("auth.Group", related_name="user_set", related_query_name="user")
    user_permissions = ManyToManyField("auth.Permission", related_name="user_set", related_query_name="user")
class AbstractUser(AbstractBaseUser, PermissionsMixin):
    username = first_name = last_name = email = is_staff = is_active = date_joined = Field()
class User(AbstractUser):
    class Meta: app_label = "auth"
class LogEntry(Model):
    action_time = object_id = object_repr = action_flag = change_message = Field()
    user = ForeignKey(AUTH_USER_MODEL)
    content_type = ForeignKey("contenttypes.ContentType", null=True)
    class Meta: app_label = "admin"; db_table = "django_admin_log"
class Session(Model):
    session_key = Field(primary_key=True)
    session_data = expire_date = Field()
    class Meta: app_label = "sessions"; db_table = "django_session"
class Site(Model):
    domain = name = Field()
    class Meta: app_label = "sites"; db_table = "django_site"
class FlatPage(Model):
    url = title = content = enable_comments = template_name = registration_required = Field()
    sites = ManyToManyField("sites.Site")
    class Meta: app_label = "flatpages"; db_table = "django_flatpage"
class Redirect(Model):
    old_path = new_path = Field()
    site = ForeignKey("sites.Site")
    class Meta: app_label = "redirects"; db_table = "django_redirect"
class Token(Model):
    key = Field(primary_key=True)
    created = Field()
    user = OneToOneField(AUTH_USER_MODEL, related_name="auth_token")
    class Meta: app_label = "authtoken"
class TagBase(Model):
    name = slug = Field()
class Tag(TagBase):
    class Meta: app_label = "taggit"
class TaggedItemBase(Model):
    tag = ForeignKey("taggit.Tag", related_name="%(app_label)s_%(class)s_items")
class CommonGenericTaggedItemBase(Model):
    content_type = ForeignKey("contenttypes.ContentType", related_name="%(app_label)s_%(class)s_tagged_items")
    content_object = GenericForeignKey()
class GenericTaggedItemBase(CommonGenericTaggedItemBase):
    object_id = Field()
class GenericUUIDTaggedItemBase(CommonGenericTaggedItemBase):
    object_id = Field()
class TaggedItem(GenericTaggedItemBase, TaggedItemBase):
    class Meta: app_label = "taggit"
`;

/** The modules that those classes are imported from. */
export const BUILT_IN_MODELS =
  /^(?:django\.contrib\.\w+|rest_framework\.authtoken|taggit)\.(?:models|base_user)\.(\w+)$/;

let parsed: Module | undefined;

export function builtInModels(): Module {
  parsed ??= new Module("../django/contrib/models.py", DECLARATIONS);
  return parsed;
}
