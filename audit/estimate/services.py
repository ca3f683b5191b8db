"""Hot water, and the electricity of the common parts."""

import numpy as np

from rules.inputs import Heating, Services, Site, Stated
from rules.settings import Settings


def services_of(stated: Stated, site: Site, heating: Heating, settings: Settings) -> Services:
    """Estimate the residents, their hot water, and the electricity of the common parts."""
    water, power = settings.typology["hot_water"], settings.typology["electricity"]
    usual_residents = np.maximum(site.premises_m2 / water["premises_m2_person"], 1)
    residents = stated.residents.otherwise(usual_residents)
    in_flats = (heating.heat_source == "individual") | (site.floors < water["central_from_floors"])
    hot_water = stated.hot_water.otherwise(np.where(in_flats, "individual", "central"))
    loss_share = np.where(hot_water == "substation", water["own_substation_share"], 1)
    loss_share = loss_share * np.where(heating.modern, settings.works.circulation_loss_share, 1)
    led_lighting = stated.led_lighting.otherwise(heating.modern) == 1
    lighting_kwh_m2 = power["lighting_kwh_m2"] * np.where(led_lighting, power["led_share"], 1)
    has_lifts = site.floors >= power["lifts_from_floors"]
    return Services(
        residents=residents,
        hot_water=hot_water,
        tap_m3_day=residents * water["litres_a_day"] / 1000,
        circulation_w=site.flats * water["circulation_w_flat"] * loss_share,
        led_lighting=led_lighting,
        lighting_kwh=site.premises_m2 * lighting_kwh_m2,
        lifts_kwh=np.where(has_lifts, site.premises_m2 * power["lifts_kwh_m2"], 0),
        other_kwh=site.premises_m2 * power["other_kwh_m2"],
    )
