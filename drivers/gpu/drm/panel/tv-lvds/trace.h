/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM panel_tv_lvds

#if !defined(TV_LVDS_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define TV_LVDS_TRACE_H

#include <linux/device.h>
#include <linux/tracepoint.h>

/* Arrays, because __assign_str() differs between kernels. */
TRACE_EVENT(tv_lvds_step,
	    TP_PROTO(struct device *dev, const char *step, s64 uncertainty_us),
	    TP_ARGS(dev, step, uncertainty_us),
	    TP_STRUCT__entry(__array(char, panel, 32)
			     __array(char, step, 16)
			     __field(s64, uncertainty_us)),
	    TP_fast_assign(strscpy(__entry->panel, dev_name(dev), sizeof(__entry->panel));
			   strscpy(__entry->step, step, sizeof(__entry->step));
			   __entry->uncertainty_us = uncertainty_us;),
	    TP_printk("%s %s within_us=%lld",
		      __entry->panel, __entry->step, __entry->uncertainty_us)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
