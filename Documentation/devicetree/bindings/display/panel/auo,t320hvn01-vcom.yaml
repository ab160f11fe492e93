# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/auo,t320hvn01-vcom.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Vcom calibrator of the AUO T320HVN01.2 panel

maintainers:
  - panel-tv-lvds <panel-tv-lvds@example.org>

description:
  A 7-bit DAC with non-volatile memory that sets the panel's common voltage, and
  so its flicker. It runs from the panel's VDD.

properties:
  compatible:
    const: auo,t320hvn01-vcom

  reg:
    const: 0x74

  panel:
    $ref: /schemas/types.yaml#/definitions/phandle
    description: The auo,t320hvn01 panel that holds and powers the chip.

  wp-gpios:
    maxItems: 1
    description:
      The WP pin; active means that the memory is protected. The panel is
      writable while the pin is high, so direct wiring is GPIO_ACTIVE_LOW.

required:
  - compatible
  - reg
  - panel

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        vcom@74 {
            compatible = "auo,t320hvn01-vcom";
            reg = <0x74>;
            panel = <&panel>;
            wp-gpios = <&gpio 6 GPIO_ACTIVE_LOW>;
        };
    };
...
