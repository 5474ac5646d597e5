package org.holostim.controller.protocol;

import tools.jackson.databind.node.ObjectNode;

/** Where the controller's messages go. It never blocks, and is safe from any thread. */
public interface Outbox {
    void publish(Topics.Out topic, ObjectNode message);
}
