// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentNames} from "../interfaces/IAgentNames.sol";
import {Agent, MAX_CAPABILITIES, Store} from "./Store.sol";

/// @title An agent's list of capabilities
library Capabilities {
    uint256 private constant MAX_LENGTH = 64;

    function write(Agent storage agent, string[] calldata capabilities) internal {
        if (capabilities.length > MAX_CAPABILITIES) {
            revert IAgentNames.TooManyCapabilities(capabilities.length, MAX_CAPABILITIES);
        }
        for (uint256 i; i < capabilities.length; ++i) {
            bytes calldata text = bytes(capabilities[i]);
            if (text.length == 0 || text.length > MAX_LENGTH) revert IAgentNames.InvalidCapability(i);
            (uint32 name, bool isNew) = Store.intern(string(text));
            // A known text is a checked capability or a checked DID, and both are printable.
            if (isNew && !_isPrintable(text)) revert IAgentNames.InvalidCapability(i);
            agent.capabilityNames[i] = name;
        }
        agent.capabilityCount = uint8(capabilities.length);
    }

    function read(Agent storage agent) internal view returns (string[] memory capabilities) {
        capabilities = new string[](agent.capabilityCount);
        for (uint256 i; i < capabilities.length; ++i) {
            capabilities[i] = Store.root().textOf[agent.capabilityNames[i]];
        }
    }

    function _isPrintable(bytes calldata capability) private pure returns (bool) {
        for (uint256 i; i < capability.length; ++i) {
            bytes1 char = capability[i];
            if (char < " " || char > "~") return false;
        }
        return true;
    }
}
