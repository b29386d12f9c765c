"""A shop with products and variants, orders, offers, reviews and a full basket."""

from decimal import Decimal
from io import BytesIO
from typing import Any

from django.apps import apps
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.core.management import call_command
from oscar.apps.catalogue.categories import create_from_breadcrumbs
from oscar.apps.partner.strategy import Default
from oscar.test import factories
from PIL import Image

ROWS = range(6)


def make(model: str, /, **fields: Any) -> Any:
    return apps.get_model(model).objects.create(**fields)


def add_stock_and_image(product: Any, partner: Any) -> None:
    sku = f"sku-{product.pk}"
    make("partner.StockRecord", product=product, partner=partner, partner_sku=sku, price=Decimal(9), num_in_stock=500)
    picture = BytesIO()
    Image.new("RGB", (20, 20)).save(picture, "JPEG")
    make("catalogue.ProductImage", product=product, original=ContentFile(picture.getvalue(), f"{sku}.jpg"))


def seed_catalogue() -> list[Any]:
    products = []
    sizes = make("catalogue.AttributeOptionGroup", name="Sizes")
    options = [make("catalogue.AttributeOption", group=sizes, option=f"Size {n}") for n in ROWS]
    for n in ROWS:
        kind = make("catalogue.ProductClass", name=f"Kind {n}")
        partner = make("partner.Partner", name=f"Partner {n}")
        for a in range(4):
            make("catalogue.ProductAttribute", product_class=kind, name=f"Trait {a}", code=f"trait{a}", type="text")
        make(
            "catalogue.ProductAttribute",
            product_class=kind,
            name="Size",
            code="size",
            type="option",
            option_group=sizes,
        )
        category = create_from_breadcrumbs(f"Goods > Shelf {n}")
        parent = make("catalogue.Product", title=f"Family {n}", product_class=kind, structure="parent")
        single = make("catalogue.Product", title=f"Single {n}", product_class=kind, upc=f"upc{n}")
        children = [make("catalogue.Product", title=f"Variant {c}", parent=parent, structure="child") for c in range(4)]
        for product in (parent, single):
            product.categories.add(category)
            product.attr.size = options[n]
            for a in range(4):
                setattr(product.attr, f"trait{a}", f"Value {a}")
            product.save()
        for product in (single, *children):
            add_stock_and_image(product, partner)
        products += [single, children[0]]
    for product in products[2::2]:
        make("catalogue.ProductRecommendation", primary=products[0], recommendation=product)
    return products


def fill_basket(owner: Any, products: list[Any]) -> Any:
    basket = make("basket.Basket", owner=owner)
    basket.strategy = Default()
    for product in products:
        basket.add_product(product)
    return basket


def seed_offers(products: list[Any]) -> list[Any]:
    offers = []
    for n in ROWS:
        goods = make("offer.Range", name=f"Range {n}", is_public=True)
        for product in products:
            goods.add_product(product.parent or product)
        for kind in ("Site", "Voucher"):
            condition = make("offer.Condition", range=goods, type="Count", value=50)
            benefit = make("offer.Benefit", range=goods, type="Percentage", value=5)
            offer = make(
                "offer.ConditionalOffer", name=f"{kind} {n}", offer_type=kind, condition=condition, benefit=benefit
            )
            offers.append(offer)
        factories.VoucherFactory(name=f"Voucher {n}", code=f"CODE{n}").offers.add(offers[-1])
    return offers


def seed() -> dict[str, Any]:
    admin = User.objects.create_superuser("admin", "admin@example.com")
    customers = [User.objects.create_user(f"customer{n}", f"customer{n}@example.com") for n in ROWS]
    country = factories.CountryFactory()
    products = seed_catalogue()
    offers = seed_offers(products)
    card = make("payment.SourceType", name="Card")
    shipped = make("order.ShippingEventType", name="Shipped")
    paid = make("order.PaymentEventType", name="Paid")
    for n, user in enumerate([*customers, *[admin] * 5]):
        address = {"first_name": "Ann", "last_name": f"Buyer {n}", "line1": f"{n} High Street", "country": country}
        order = factories.create_order(
            number=str(1000 + n),
            user=user,
            basket=fill_basket(user, products[:6]),
            shipping_address=make("order.ShippingAddress", **address),
            billing_address=make("order.BillingAddress", **address),
        )
        order.basket.submit()
        make("address.UserAddress", user=user, **address)
        make("payment.Source", order=order, source_type=card, amount_allocated=5)
        make("order.OrderDiscount", order=order, offer_id=offers[0].pk, amount=1, frequency=1)
        for line in order.lines.all():
            make("order.OrderNote", order=order, user=user, message="Noted")
            make("order.ShippingEvent", order=order, event_type=shipped).line_quantities.create(line=line, quantity=1)
            payment = make("order.PaymentEvent", order=order, event_type=paid, amount=1)
            payment.line_quantities.create(line=line, quantity=1)
    wishes = make("wishlists.WishList", owner=admin)
    for customer, product in zip(customers, products[::2], strict=True):
        wishes.add(product)
        for reviewed in products[::2]:
            make("reviews.ProductReview", product=reviewed, user=customer, score=4, title="Good", body="Good", status=1)
        make("customer.ProductAlert", product=product, user=customer)
        make("customer.ProductAlert", product=product, user=admin)
        make("partner.StockAlert", stockrecord=product.stockrecords.get(), threshold=5)
        fill_basket(customer, products[:3])
    fill_basket(admin, products)
    call_command("rebuild_index", interactive=False, verbosity=0)
    reports = ["order_report", "product_analytics", "user_analytics", "open_baskets", "submitted_baskets", "vouchers"]
    shown = [
        "/catalogue/",
        "/basket/",
        "/dashboard/catalogue/",
        "/dashboard/orders/1000/",
        "/catalogue/ranges/range-0/",
    ]
    shown += [products[0].get_absolute_url(), products[1].parent.get_absolute_url(), "/dashboard/ranges/1/products/"]
    return {
        "user": admin,
        "warm": shown,
        "pages": [
            *shown,
            "/dashboard/",
            "/accounts/",
            "/offers/",
            "/search/?q=single",
            "/dashboard/orders/?order_number=&response_format=csv",
            "/admin/catalogue/product/",
            *(f"/dashboard/reports/?report_type={report}{csv}" for report in reports for csv in ("", "&download=on")),
        ],
        "route_values": [{"number": "1000", "order_number": "1010", "key": wishes.key}],
        "skip": ["logout", "^/admin/(?!catalogue/)", "/delete/"],
    }
