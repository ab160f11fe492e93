// SPDX-License-Identifier: GPL-2.0-only
/* The board's I2C controller. */

#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/of.h>

#include "sim.h"

#define SN65_ADDRESS	0x2c
#define BYTE_US		90	/* 9 bits at 100 kHz */

static void log_transfer(const struct i2c_msg *msg, bool read)
{
	size_t used = strlen(sim.i2c_log);

	scnprintf(sim.i2c_log + used, sizeof(sim.i2c_log) - used, "%c %*ph;", read ? 'r' : 'w',
		  msg->len, msg->buf);
	sim.i2c_transfers++;
}

static int panel_transfer(const struct i2c_msg *msg, u8 *reply)
{
	bool nak = sim_fails(SIM_FAIL_I2C);
	int ret = -ENXIO;

	guard(spinlock_irqsave)(&sim_lock);
	log_transfer(msg, reply);
	sim_judge_i2c();

	if (sim.vdd.on && !nak)
		ret = reply ? sim_chip_read(msg->addr, msg->buf[0]) :
			      sim_chip_write(msg->addr, msg->buf, msg->len);
	if (reply)
		*reply = ret;

	sim.last_i2c = sim_now();
	return min(ret, 0);
}

/* Takes a write, or a register's address and a one-byte read. */
static int transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	u8 *reply = count == 2 ? msgs[1].buf : NULL;
	int ret;

	if (count > 2 || !msgs[0].len || msgs[0].flags & I2C_M_RD ||
	    (reply && (msgs[1].len != 1 || !(msgs[1].flags & I2C_M_RD))))
		return -EOPNOTSUPP;

	if (msgs[0].addr == SN65_ADDRESS)
		ret = sim_sn65_transfer(msgs[0].buf, msgs[0].len, reply);
	else
		ret = panel_transfer(msgs, reply);

	usleep_range((msgs[0].len + count) * BYTE_US, (msgs[0].len + count) * BYTE_US + 1);
	return ret ?: count;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = transfer,
	.functionality = functionality,
};

int sim_i2c_add(struct device *dev)
{
	struct device_node *np __free(device_node) = of_get_child_by_name(dev->of_node, "i2c");
	struct i2c_adapter *adapter = devm_kzalloc(dev, sizeof(*adapter), GFP_KERNEL);

	if (!adapter)
		return -ENOMEM;

	strscpy(adapter->name, "tvsim", sizeof(adapter->name));
	adapter->algo = &algorithm;
	adapter->dev.parent = dev;
	device_set_node(&adapter->dev, of_fwnode_handle(np));

	return devm_i2c_add_adapter(dev, adapter);
}
