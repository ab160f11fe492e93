/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The LVDS transmitters whose drivers were read, in Linux 6.12 and 7.3. This is
 * the one table of the driver, tv-panel and tv-panel-select. The last of those
 * parses it, so it holds only comments and rows. C code defines
 * TRANSMITTER(compatible, order, reason, ...) and then includes it.
 *
 * A row is matched against the node at the far end of the panel's port. If that
 * node has no compatible, as a channel of an LDB has none, its parent's
 * compatible serves. If the parent has none either, the parent's name does. Of
 * two rows that match, the later holds.
 *
 * The order is RIGHT if LVDS output starts after the panel's prepare and stops
 * before its unprepare, and WRONG otherwise. TIDSS is either, by the kernel:
 * see compat.h. The other columns are optional:
 *
 * .lacks	the row is only for a node without this property
 * .like	an earlier row, which gives each column below that this one omits
 * .gate	the property of the pin without which its output never stops
 * .splash_end	why a boot loader's video does not last behind it
 * .starts_right	1 if the order is WRONG only because it stops late
 *
 * The module leaves out those inside TOOLS():
 *
 * .options	the kernel options of its driver
 * .kind	how tv-panel-select joins a panel to it; without one, it does not
 * .links	how many links it can give one panel; 1 if omitted
 * .swaps	1 if it can send the odd pixels on its second link
 * .min_khz	the lowest and the highest pixel clock that its driver takes, for
 * .max_khz	the whole picture
 * .link_khz	the highest clock of one link
 * .lane_mbps	the highest rate of one lane of its DSI input
 * .mappings	the colour mappings that it can send
 * .de_low	"sent" if it sends DE active low, or the doubt of that; without, it cannot
 * .min_porch	the shortest porch of a line that its driver takes, and the longest of a
 * .max_porch	line or a frame
 * .port	the output port of a channel of an LDB
 * .delay_ms	the least that its driver sleeps between prepare and video
 * .right_from	the release of Linux from which an order of TIDSS is right
 * .harm_from	the release from which its driver calls no hook of the panel
 * .runs_as	the compatible that it is given, since no driver has its own
 * .caveat	what else its user must know
 */

/* bridge/fsl-ldb.c */
TRANSMITTER("fsl,imx8mp-ldb", RIGHT, "it sends from its enable to its disable",
	    .splash_end = "unused clocks are gated, and LCDIF is reset",
	    TOOLS(.options = "CONFIG_DRM_FSL_LDB", .kind = "ldb", .links = 2, .link_khz = 80000,
		  .mappings = "vesa-24 jeida-24 jeida-18", .port = 1,
		  .de_low = "is left to the display controller"))
TRANSMITTER("fsl,imx93-ldb", RIGHT, "it sends from its enable to its disable",
	    .like = "fsl,imx8mp-ldb", TOOLS(.links = 1))
TRANSMITTER("fsl,imx6sx-ldb", RIGHT, "it sends from its enable to its disable",
	    .like = "fsl,imx93-ldb")

/* The same blocks under NXP's own drivers, in nxp-imx/linux-imx */
TRANSMITTER("fsl,imx8mp-ldb-nxp", RIGHT, "it sends from its enable to its disable",
	    .like = "fsl,imx8mp-ldb", .splash_end = "its driver stops it at bind")
TRANSMITTER("fsl,imx93-ldb-nxp", RIGHT, "it sends from its enable to its disable",
	    .like = "fsl,imx93-ldb", .splash_end = "its driver stops it at bind")

/* imx/ipuv3/imx-ldb.c */
TRANSMITTER("fsl,imx53-ldb", RIGHT, "its encoder sends between prepare and unprepare",
	    .splash_end = "its driver stops it at probe",
	    TOOLS(.options = "CONFIG_DRM_IMX_LDB", .kind = "ipu", .links = 2, .link_khz = 85000,
		  .mappings = "vesa-24 jeida-24 jeida-18", .port = 2,
		  .de_low = "is left to the display controller"))
TRANSMITTER("fsl,imx6q-ldb", RIGHT, "its encoder sends between prepare and unprepare",
	    .like = "fsl,imx53-ldb", TOOLS(.port = 4))

/* bridge/ti-sn65dsi83.c */
TRANSMITTER("ti,sn65dsi83", RIGHT, "it sends from after prepare to its disable",
	    .gate = "enable-gpios", .splash_end = "its driver resets it at probe",
	    TOOLS(.options = "CONFIG_DRM_TI_SN65DSI83", .kind = "dsi", .min_khz = 25000,
		  .max_khz = 154000, .lane_mbps = 1000, .mappings = "vesa-24 jeida-24 jeida-18",
		  .delay_ms = 23, .max_porch = 255, .de_low = "Linux 7.3 sends, but not 6.12"))
TRANSMITTER("ti,sn65dsi84", RIGHT, "it sends from after prepare to its disable",
	    .like = "ti,sn65dsi83", TOOLS(.links = 2, .swaps = 1))
TRANSMITTER("ti,sn65dsi85", RIGHT, "it sends from after prepare to its disable",
	    .like = "ti,sn65dsi84",
	    TOOLS(.runs_as = "ti,sn65dsi84",
		  .caveat = "Linux has no driver for it, so it is assumed to work as an SN65DSI84"))

/* bridge/lontium-lt9211.c */
TRANSMITTER("lontium,lt9211", RIGHT, "it sends from its enable to its disable",
	    .gate = "reset-gpios",
	    TOOLS(.options = "CONFIG_DRM_LONTIUM_LT9211", .kind = "dsi", .links = 2, .swaps = 1,
		  .min_khz = 25000, .max_khz = 176000, .mappings = "vesa-24 jeida-24 jeida-18",
		  .delay_ms = 230, .de_low = "sent"))

/* bridge/lvds-codec.c */
TRANSMITTER("lvds-encoder", RIGHT, "its powerdown pin, if wired, stops it",
	    .gate = "powerdown-gpios",
	    TOOLS(.options = "CONFIG_DRM_LVDS_CODEC", .kind = "encoder",
		  .mappings = "vesa-24 jeida-24 jeida-18",
		  .de_low = "is left to the display controller"))
TRANSMITTER("thine,thc63lvdm83d", RIGHT, "its powerdown pin, if wired, stops it",
	    .like = "lvds-encoder")

/* tidss/tidss_oldi.c. Neither an OLDI nor its parent has a compatible. */
TRANSMITTER("oldi-transmitters", RIGHT, "it sends from after prepare to before unprepare",
	    .splash_end = "tidss resets the controller at probe",
	    TOOLS(.options = "CONFIG_DRM_TIDSS", .kind = "oldi", .links = 2, .min_porch = 1,
		  .mappings = "vesa-24 jeida-24 jeida-18"))

/* tidss/tidss_dispc.c, with the panel directly on the display controller */
TRANSMITTER("ti,am625-dss", TIDSS, "without the OLDI bridge, the CRTC sends first",
	    .splash_end = "tidss resets the controller at probe",
	    TOOLS(.options = "CONFIG_DRM_TIDSS", .right_from = "6.19"))
TRANSMITTER("ti,am65x-dss", TIDSS, "the CRTC sends first and stops last",
	    .like = "ti,am625-dss",
	    TOOLS(.kind = "dss", .max_khz = 165000, .min_porch = 1,
		  .mappings = "vesa-24 jeida-24 jeida-18"))

/* renesas/rcar-du/rcar_lvds.c */
TRANSMITTER("renesas,r8a7795-lvds", RIGHT, "it sends from its enable to its disable",
	    TOOLS(.options = "CONFIG_DRM_RCAR_LVDS", .kind = "rcar", .min_khz = 31000,
		  .max_khz = 148500, .mappings = "vesa-24 jeida-24 jeida-18"))
TRANSMITTER("renesas,r8a7742-lvds", RIGHT, "it sends from its enable to its disable",
	    .like = "renesas,r8a7795-lvds")
TRANSMITTER("renesas,r8a7743-lvds", RIGHT, "it sends from its enable to its disable",
	    .like = "renesas,r8a7795-lvds")
TRANSMITTER("renesas,r8a7744-lvds", RIGHT, "it sends from its enable to its disable",
	    .like = "renesas,r8a7795-lvds")
TRANSMITTER("renesas,r8a774a1-lvds", RIGHT, "it sends from its enable to its disable",
	    .like = "renesas,r8a7795-lvds")
TRANSMITTER("renesas,r8a774b1-lvds", RIGHT, "it sends from its enable to its disable",
	    .like = "renesas,r8a7795-lvds")
TRANSMITTER("renesas,r8a774e1-lvds", RIGHT, "it sends from its enable to its disable",
	    .like = "renesas,r8a7795-lvds")
TRANSMITTER("renesas,r8a7790-lvds", RIGHT, "it sends from its enable to its disable",
	    .like = "renesas,r8a7795-lvds")
TRANSMITTER("renesas,r8a7791-lvds", RIGHT, "it sends from its enable to its disable",
	    .like = "renesas,r8a7795-lvds")
TRANSMITTER("renesas,r8a7793-lvds", RIGHT, "it sends from its enable to its disable",
	    .like = "renesas,r8a7795-lvds")
TRANSMITTER("renesas,r8a7796-lvds", RIGHT, "it sends from its enable to its disable",
	    .like = "renesas,r8a7795-lvds")
TRANSMITTER("renesas,r8a77961-lvds", RIGHT, "it sends from its enable to its disable",
	    .like = "renesas,r8a7795-lvds")
TRANSMITTER("renesas,r8a77965-lvds", RIGHT, "it sends from its enable to its disable",
	    .like = "renesas,r8a7795-lvds")
TRANSMITTER("renesas,r8a77970-lvds", RIGHT, "it sends from its enable to its disable",
	    .like = "renesas,r8a7795-lvds")
TRANSMITTER("renesas,r8a77980-lvds", RIGHT, "it sends from its enable to its disable",
	    .like = "renesas,r8a7795-lvds")

/* These clock the display controller, so rcar_du_crtc_atomic_disable() stops them. */
TRANSMITTER("renesas,r8a77990-lvds", WRONG, "the CRTC stops it, after unprepare",
	    .like = "renesas,r8a7795-lvds", .starts_right = 1,
	    TOOLS(.links = 2, .swaps = 1, .min_khz = 5000))
TRANSMITTER("renesas,r8a77995-lvds", WRONG, "the CRTC stops it, after unprepare",
	    .like = "renesas,r8a77990-lvds")
TRANSMITTER("renesas,r8a774c0-lvds", WRONG, "the CRTC stops it, after unprepare",
	    .like = "renesas,r8a77990-lvds")

/*
 * rockchip/rockchip_lvds.c. Since panels are counted references, its bind
 * forgets the panel, having replaced the hooks of the panel's bridge too.
 */
TRANSMITTER("rockchip,px30-lvds", WRONG, "its PHY drives the lanes from its probe on",
	    TOOLS(.options = "CONFIG_ROCKCHIP_LVDS", .kind = "rockchip",
		  .mappings = "vesa-24 jeida-24 jeida-18", .harm_from = "7.3"))
TRANSMITTER("rockchip,rk3288-lvds", RIGHT, "its encoder sends between prepare and unprepare",
	    .like = "rockchip,px30-lvds", TOOLS(.links = 2))

/* That file in Rockchip's own 6.1 (armbian/linux-rockchip), whose nodes are inside the GRF's */
TRANSMITTER("rockchip,rk3568-lvds", RIGHT, "its encoder sends between prepare and unprepare",
	    TOOLS(.options = "CONFIG_ROCKCHIP_LVDS", .kind = "rockchip-own", .links = 2,
		  .swaps = 1, .mappings = "vesa-24 jeida-24 jeida-18"))
TRANSMITTER("rockchip,rk3288-lvds", RIGHT, "its encoder sends between prepare and unprepare",
	    .lacks = "rockchip,grf", .like = "rockchip,rk3568-lvds")
TRANSMITTER("rockchip,px30-lvds", RIGHT, "its encoder sends between prepare and unprepare",
	    .lacks = "rockchip,grf", .like = "rockchip,rk3568-lvds", TOOLS(.links = 1))

/* stm/lvds.c */
TRANSMITTER("st,stm32mp25-lvds", WRONG, "it sends before prepare and after unprepare",
	    TOOLS(.options = "CONFIG_DRM_STM_LVDS"))

/* sun4i/sun4i_tcon.c: each TCON that has a channel for panels */
TRANSMITTER("allwinner,sun7i-a20-tcon0", WRONG, "the CRTC sends first and stops last",
	    TOOLS(.options = "CONFIG_DRM_SUN4I",
		  .caveat = "its driver sends LVDS only to a panel whose compatible is panel-lvds"))
TRANSMITTER("allwinner,sun4i-a10-tcon", WRONG, "the CRTC sends first and stops last",
	    .like = "allwinner,sun7i-a20-tcon0")
TRANSMITTER("allwinner,sun5i-a13-tcon", WRONG, "the CRTC sends first and stops last",
	    .like = "allwinner,sun7i-a20-tcon0")
TRANSMITTER("allwinner,sun6i-a31-tcon", WRONG, "the CRTC sends first and stops last",
	    .like = "allwinner,sun7i-a20-tcon0")
TRANSMITTER("allwinner,sun6i-a31s-tcon", WRONG, "the CRTC sends first and stops last",
	    .like = "allwinner,sun7i-a20-tcon0")
TRANSMITTER("allwinner,sun7i-a20-tcon", WRONG, "the CRTC sends first and stops last",
	    .like = "allwinner,sun7i-a20-tcon0")
TRANSMITTER("allwinner,sun8i-a23-tcon", WRONG, "the CRTC sends first and stops last",
	    .like = "allwinner,sun7i-a20-tcon0")
TRANSMITTER("allwinner,sun8i-a33-tcon", WRONG, "the CRTC sends first and stops last",
	    .like = "allwinner,sun7i-a20-tcon0")
TRANSMITTER("allwinner,sun8i-a83t-tcon-lcd", WRONG, "the CRTC sends first and stops last",
	    .like = "allwinner,sun7i-a20-tcon0")
TRANSMITTER("allwinner,sun8i-v3s-tcon", WRONG, "the CRTC sends first and stops last",
	    .like = "allwinner,sun7i-a20-tcon0")
TRANSMITTER("allwinner,sun9i-a80-tcon-lcd", WRONG, "the CRTC sends first and stops last",
	    .like = "allwinner,sun7i-a20-tcon0")
TRANSMITTER("allwinner,sun20i-d1-tcon-lcd", WRONG, "the CRTC sends first and stops last",
	    .like = "allwinner,sun7i-a20-tcon0")
