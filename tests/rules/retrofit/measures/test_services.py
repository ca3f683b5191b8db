from pytest import approx


def test_better_hot_water_pipes_lose_less_and_warm_the_flats_less(worked):
    circulation = worked("circulation")
    after = circulation.after(circulation_w=10_000, internal_gains_w_m2=5)
    # They save 3,500 W, which is 1 W for a m², and 35 % of that had been of use.
    assert (after.circulation_w[0], after.internal_gains_w_m2[0]) == approx((6500, 4.65))
    assert circulation.after(internal_gains_w_m2=0.1).internal_gains_w_m2 == 0


def test_led_lamps_save_70_percent(worked):
    assert worked("lighting").after(lighting_kwh=1000).lighting_kwh == approx(300)
