// SPDX-License-Identifier: GPL-2.0-only
/* Regulators and GPIOs that may be absent, and that name themselves when they fail. */

#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/jiffies.h>
#include <linux/of.h>
#include <linux/regulator/consumer.h>

#include "wires.h"

/* One glitch on an expander's bus must not leave a rail up or a pin high. */
#define ATTEMPTS	3

/* What the regulator API does not tell. */
static void read_node(struct tv_lvds_rail *rail)
{
	struct device_node *np;
	bool fixed, switched;
	char property[24];

	snprintf(property, sizeof(property), "%s-supply", rail->name);
	np = of_parse_phandle(rail->dev->of_node, property, 0);
	if (!np)
		return;

	of_property_read_u32(np, "startup-delay-us", &rail->rise_us);
	rail->always_on = of_property_read_bool(np, "regulator-always-on");

	fixed = of_device_is_compatible(np, "regulator-fixed");
	switched = of_find_property(np, "gpio", NULL) || of_find_property(np, "gpios", NULL);
	rail->follows_input = fixed && !switched && !rail->always_on &&
			      of_find_property(np, "vin-supply", NULL);
	/* No other driver reads it, and the core waits only where it has a pin to switch. */
	if (fixed && switched)
		of_property_read_u32(np, "off-on-delay-us", &rail->off_on_us);
	of_node_put(np);
}

int tv_lvds_rail_get(struct tv_lvds_rail *rail, struct device *dev, const char *name)
{
	struct regulator *regulator = devm_regulator_get_optional(dev, name);

	rail->dev = dev;
	rail->name = name;
	read_node(rail);

	if (!IS_ERR(regulator))
		rail->regulator = regulator;
	else if (PTR_ERR(regulator) != -ENODEV)
		return dev_err_probe(dev, PTR_ERR(regulator), "%s-supply is not available\n", name);

	return 0;
}

/* Moves an adjustable rail into the range. An unknown voltage passes. */
int tv_lvds_rail_fit_voltage(struct tv_lvds_rail *rail, int min_uv, int typ_uv, int max_uv)
{
	int uv = regulator_get_voltage(rail->regulator);

	if (uv == -EPROBE_DEFER)
		return dev_err_probe(rail->dev, uv, "%s-supply has no input yet\n", rail->name);

	if (uv < 0 || (uv >= min_uv && uv <= max_uv) ||
	    !regulator_set_voltage_triplet(rail->regulator, min_uv, typ_uv, max_uv))
		return 0;

	return dev_err_probe(rail->dev, -EINVAL,
			     "%s-supply gives %d mV and cannot give %d to %d mV\n",
			     rail->name, uv / 1000, min_uv / 1000, max_uv / 1000);
}

/* The core may msleep() the rise: that adds two ticks, and the timer wheel an eighth. */
u32 tv_lvds_rail_slowest_rise_us(const struct tv_lvds_rail *rail)
{
	return rail->rise_us + rail->rise_us / 8 + jiffies_to_usecs(2);
}

bool tv_lvds_rail_is_on(const struct tv_lvds_rail *rail)
{
	return rail->regulator && !rail->follows_input && regulator_is_enabled(rail->regulator) > 0;
}

int tv_lvds_rail_on(struct tv_lvds_rail *rail)
{
	int ret;

	if (!rail->regulator || rail->held)
		return 0;

	ret = regulator_enable(rail->regulator);
	if (ret)
		dev_err(rail->dev, "%s-supply: cannot switch it on: %pe\n", rail->name,
			ERR_PTR(ret));

	rail->held = !ret;
	return ret;
}

/* After a failure the rail stays held, so that the count stays balanced. */
void tv_lvds_rail_off(struct tv_lvds_rail *rail)
{
	int attempt, ret = 0;

	for (attempt = 0; rail->held && attempt < ATTEMPTS; attempt++) {
		ret = regulator_disable(rail->regulator);
		/* If only its input failed to go off, the core has let go of this one. */
		rail->held = ret && !rail->follows_input && regulator_is_enabled(rail->regulator);
	}

	if (ret)
		dev_err(rail->dev, "%s-supply: cannot switch it off: %pe\n", rail->name,
			ERR_PTR(ret));
}

/* Leaves the pin as it is: a boot loader may be showing a picture. */
int tv_lvds_pin_get(struct tv_lvds_pin *pin, struct device *dev, const char *name)
{
	struct gpio_desc *gpio = devm_gpiod_get_optional(dev, name, GPIOD_ASIS);

	if (IS_ERR(gpio))
		return dev_err_probe(dev, PTR_ERR(gpio), "%s-gpios is not available\n", name);

	*pin = (struct tv_lvds_pin) { dev, name, gpio };
	return 0;
}

int tv_lvds_pin_set(struct tv_lvds_pin *pin, bool value)
{
	int attempt, ret;

	if (!pin->gpio)
		return 0;

	/* Unlike gpiod_set_value(), this reports failure on every kernel. */
	for (attempt = 0; attempt < ATTEMPTS; attempt++) {
		ret = gpiod_direction_output(pin->gpio, value);
		if (!ret)
			return 0;
	}

	dev_err(pin->dev, "%s-gpios: cannot set it to %d: %pe\n", pin->name, value, ERR_PTR(ret));
	return ret;
}
