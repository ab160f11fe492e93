# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/panel-tv-lvds.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: AUO and Innolux LVDS TV panels

maintainers:
  - panel-tv-lvds <panel-tv-lvds@example.org>

description:
  TV panels with a 12 V timing controller, one or two LVDS links and a pin that
  selects the colour mapping. Each model sets windows on the order in which
  power, video and light may come and go. The compatible implies the size, the
  video timing and those windows.

properties:
  compatible:
    enum:
      - auo,p320hvn01
      - auo,t315hw02-v6
      - auo,t320hvn01
      - auo,t420hw04-v7
      - innolux,v320bj7-pe1

  power-supply:
    description:
      VDD, 10.8 to 13.2 V. The regulator's startup-delay-us states the rise
      time (t1).

  enable-gpios:
    maxItems: 1
    description:
      A switch in the VDD rail, closed before the regulator is enabled. The
      regulator's startup-delay-us states the rise, also if it is always on.

  backlight: true

  backlight-supply:
    description:
      The backlight's 24 V rail, which must lead the PWM signal (T2) and outlast
      it (T5). The rail alone would light the backlight, so the backlight node
      must have enable-gpios (VBLON), and must not switch this rail itself.

  backlight-fault-gpios:
    maxItems: 1
    description:
      The backlight's DET pin; active means a fault. DET is low when all is well
      and open on a fault, so direct wiring is GPIO_ACTIVE_HIGH with a pull-up.

  data-mapping:
    enum: [jeida-24, jeida-30, vesa-24]
    default: vesa-24
    description:
      The colour mapping on the links. A panel whose format pin is open expects
      vesa-24.

  lvds-select-gpios:
    maxItems: 1
    description:
      The format pin. Active means that the panel's pin is high, whichever
      mapping that selects on the model.

  memc-enable-gpios:
    maxItems: 1
    description:
      The MEMC_ON pin. Active means that it is high, which turns motion
      compensation on.

  power-to-video-us:
    description: Delay from VDD good to video on (t2).

  video-to-light-us:
    description: Delay from video on to backlight on (t3).

  light-off-to-video-off-us:
    description: Delay from backlight off to video off (t4).

  video-off-to-power-off-us:
    description: Delay from video off to VDD off (t5).

  power-off-to-on-us:
    description: Least time for which VDD stays off (t7).

  label: true

  panel-timing:
    description:
      The preferred mode, within the model's limits. Figures are for the whole
      picture, so with two links the clock and the horizontal ones are twice the
      datasheet's, and even.

  port: true

  ports:
    $ref: /schemas/graph.yaml#/properties/ports

    patternProperties:
      '^port@[01]$':
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false

        properties:
          dual-lvds-odd-pixels:
            type: boolean
            description: This link carries the first, third, ... pixel of a line.

          dual-lvds-even-pixels:
            type: boolean
            description: This link carries the second, fourth, ... pixel of a line.

        oneOf:
          - required: [dual-lvds-odd-pixels]
          - required: [dual-lvds-even-pixels]

      '^port@([2-9a-f]|[0-9a-f]{2,})$': false

    required:
      - port@0
      - port@1

    oneOf:
      - properties:
          port@0:
            required: [dual-lvds-odd-pixels]
          port@1:
            required: [dual-lvds-even-pixels]
      - properties:
          port@0:
            required: [dual-lvds-even-pixels]
          port@1:
            required: [dual-lvds-odd-pixels]

  rotation: true

required:
  - compatible
  - power-supply

dependencies:
  backlight-supply: [backlight]

allOf:
  - $ref: panel-common.yaml#

  # The V320BJ7's datasheet gives no delays, so its overrides have no limits.
  - if:
      properties:
        compatible:
          contains:
            const: innolux,v320bj7-pe1
    then:
      properties:
        panel-timing:
          properties:
            hactive:
              const: 1366
            vactive:
              const: 768
        ports: false
      required:
        - port
    else:
      properties:
        panel-timing:
          properties:
            hactive:
              const: 1920
            vactive:
              const: 1080
        port: false
        power-off-to-on-us:
          minimum: 500000
      required:
        - ports

  - if:
      properties:
        compatible:
          contains:
            enum:
              - auo,p320hvn01
              - auo,t320hvn01
    then:
      properties:
        power-to-video-us:
          minimum: 100
          maximum: 50000
        video-to-light-us:
          minimum: 450000

  - if:
      properties:
        compatible:
          contains:
            const: auo,t420hw04-v7
    then:
      properties:
        power-to-video-us:
          minimum: 100
          maximum: 50000
        video-to-light-us:
          minimum: 300000
        light-off-to-video-off-us:
          minimum: 10000
        video-off-to-power-off-us:
          minimum: 100
          maximum: 50000

  - if:
      properties:
        compatible:
          contains:
            const: auo,t315hw02-v6
    then:
      properties:
        power-to-video-us:
          minimum: 2480000
          maximum: 2980000
        video-to-light-us:
          minimum: 1300000
        light-off-to-video-off-us:
          minimum: 10000
        video-off-to-power-off-us:
          minimum: 100
          maximum: 50000
    else:
      properties:
        data-mapping:
          enum: [jeida-24, vesa-24]
        memc-enable-gpios: false

  - if:
      not:
        properties:
          compatible:
            contains:
              enum:
                - auo,p320hvn01
                - auo,t315hw02-v6
    then:
      properties:
        backlight-fault-gpios: false

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    panel {
        compatible = "auo,p320hvn01";
        power-supply = <&reg_12v>;
        backlight = <&backlight>;
        backlight-supply = <&reg_24v>;
        backlight-fault-gpios = <&gpio 4 (GPIO_ACTIVE_HIGH | GPIO_PULL_UP)>;
        data-mapping = "jeida-24";
        lvds-select-gpios = <&gpio 5 GPIO_ACTIVE_HIGH>;

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@0 {
                reg = <0>;
                dual-lvds-odd-pixels;

                endpoint {
                    remote-endpoint = <&lvds_out0>;
                };
            };

            port@1 {
                reg = <1>;
                dual-lvds-even-pixels;

                endpoint {
                    remote-endpoint = <&lvds_out1>;
                };
            };
        };
    };

  - |
    panel {
        compatible = "innolux,v320bj7-pe1";
        power-supply = <&reg_12v>;
        rotation = <180>;
        video-to-light-us = <600000>;

        panel-timing {
            clock-frequency = <74250000>;
            hactive = <1366>;
            hfront-porch = <44>;
            hsync-len = <22>;
            hback-porch = <68>;
            vactive = <768>;
            vfront-porch = <4>;
            vsync-len = <5>;
            vback-porch = <48>;
        };

        port {
            endpoint {
                remote-endpoint = <&lvds_out>;
            };
        };
    };
...
