# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/auo,t315hw02-memc.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Motion compensation controller of the AUO T315HW02 V6 panel

maintainers:
  - panel-tv-lvds <panel-tv-lvds@example.org>

description:
  The write-only I2C interface to the panel's motion estimation and motion
  compensation (MEMC). It runs from the panel's VDD.

properties:
  compatible:
    const: auo,t315hw02-memc

  reg:
    const: 0x72

  panel:
    $ref: /schemas/types.yaml#/definitions/phandle
    description: The auo,t315hw02-v6 panel that holds and powers the chip.

  big-endian:
    type: boolean
    description:
      The chip takes the high byte of a 16-bit field first. The datasheet does
      not give the order; without this property, low byte first is assumed.

required:
  - compatible
  - reg
  - panel

additionalProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        memc@72 {
            compatible = "auo,t315hw02-memc";
            reg = <0x72>;
            panel = <&panel>;
        };
    };
...
