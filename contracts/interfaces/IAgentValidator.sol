// SPDX-License-Identifier: MIT
pragma solidity ^0.8.4;

/// @title A validator that is a contract
/// @notice The registry calls it when an agent's controller asks, and stores a valid answer as an attestation.
interface IAgentValidator {
    /// @notice Judges an agent. The call gets at most 500,000 gas and must not write to the registry.
    /// @param agentDid The agent to judge.
    /// @param attestationData Whatever the controller passed along. Treat it as untrusted.
    /// @return valid False refuses the attestation.
    /// @return score Points, within the range of this validator's attestation type.
    function validateAgent(
        string calldata agentDid,
        bytes calldata attestationData
    ) external returns (bool valid, uint8 score);
}
