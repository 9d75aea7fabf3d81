// SPDX-License-Identifier: MIT
pragma solidity ^0.8.4;

import {ISignedCalls} from "./ISignedCalls.sol";

/// @title Who holds which name
/// @notice In every event `agentId` is keccak256 of the agent's DID, and `operatorId` of the operator's.
interface IAgentNames is ISignedCalls {
    /// @notice Why a DID's holder is believed to own it: no reason, the curator's word, or its own address's consent.
    enum Proof {
        Claimed,
        Curator,
        Wallet
    }

    /// @param controller The account that will control the agent.
    /// @param activate Whether the agent starts Active rather than Registered.
    struct Registration {
        string agentDid;
        string operatorDid;
        string[] capabilities;
        address controller;
        bool activate;
    }

    /// @param holder An agent's controller, an operator DID's owner, or the account a reclaimed DID is kept for.
    /// @param generation How often the curator has reclaimed the DID.
    struct Holding {
        address holder;
        uint32 generation;
        Proof proof;
    }

    /// @notice Follows `AgentRegistered` with the rest of the new record.
    event AgentClaimed(
        bytes32 indexed agentId,
        address indexed controller,
        Proof proof,
        uint32 generation,
        string[] capabilities
    );
    event CapabilitiesChanged(bytes32 indexed agentId, string[] capabilities);
    event ControllerProposed(bytes32 indexed agentId, address indexed proposed);
    event ControllerChanged(
        bytes32 indexed agentId,
        address indexed oldController,
        address indexed newController,
        string operatorDid
    );
    event AgentProofChanged(bytes32 indexed agentId, Proof proof);
    /// @notice The record is gone, with all its attestations, and the DID can be registered again.
    event AgentDidReclaimed(bytes32 indexed agentId, address indexed squatter, address indexed claimant);
    event OperatorClaimed(bytes32 indexed operatorId, address indexed owner, Proof proof, string operatorDid);
    event OperatorProofChanged(bytes32 indexed operatorId, Proof proof);
    event OperatorDidReclaimed(bytes32 indexed operatorId, address indexed squatter, address indexed claimant);

    error DidTooLong(uint256 length, uint256 maxLength);
    error MalformedDid(string did, uint256 position);
    /// @notice The DID has a plainer spelling, or holds an address in any form but as its whole last segment.
    error NonCanonicalDid(string did, uint256 position);
    /// @notice The DID names `wallet`, which neither sent nor signed the call.
    error DidProofRequired(string did, address wallet);
    error DidAlreadyProven(string did);
    error DidReserved(string did, address claimant);
    error AgentAlreadyRegistered(string agentDid);
    error OperatorDidTaken(string operatorDid, address owner);
    error UnknownOperator(string operatorDid);
    error UnexpectedHolder(string did, address holder);
    error ControllerConsentRequired(address controller);
    error NotProposedController(address account);
    error TooManyCapabilities(uint256 count, uint256 maxCount);
    /// @notice A capability is 1 to 64 printable ASCII bytes.
    error InvalidCapability(uint256 index);

    /// @notice Registers an agent for a controller. The controller, and any address that either DID names, must be the
    /// caller or one of the signers.
    /// @dev Each signs `Register(string agentDid,string operatorDid,string[] capabilities,address controller,bool
    /// activate,uint256 nonce,uint256 deadline)`.
    function registerAgentBySig(Registration calldata registration, Authorization[] calldata authorizations) external;

    /// @notice Replaces the agent's capabilities. Controller only.
    function setCapabilities(string calldata agentDid, string[] calldata capabilities) external;

    /// @notice Offers the agent to another account; the zero address withdraws the offer. Controller only. A
    /// suspended agent can be neither offered nor taken over.
    function proposeController(string calldata agentDid, address proposed) external;

    /// @notice Takes over an offered agent, under an operator DID that is the caller's or still free. What the caller
    /// has attested of it as a validator stops counting.
    function acceptController(string calldata agentDid, string calldata operatorDid) external;

    /// @notice Gives or withdraws the curator's word that `controller` owns the agent's DID.
    /// @param controller Who was checked. The call reverts if the agent has changed hands since.
    function setAgentProven(string calldata agentDid, address controller, bool proven) external;

    /// @notice Gives or withdraws the curator's word that `owner` owns the operator DID.
    function setOperatorProven(string calldata operatorDid, address owner, bool proven) external;

    /// @notice Erases a squatter's record under a DID that is only claimed, decommissioned or not. Curator only.
    /// @param claimant The only controller who may register the DID next, or the zero address for anyone.
    function reclaimAgentDid(string calldata agentDid, address claimant) external;

    /// @notice Gives an operator DID that is only claimed to `claimant`, or frees it with the zero address. The
    /// agents that were under it have no operator until they are handed over. Curator only.
    function reclaimOperatorDid(string calldata operatorDid, address claimant) external;

    /// @notice Who holds an agent's DID. All zero if nobody ever did.
    function getAgentHolding(string calldata agentDid) external view returns (Holding memory);

    /// @notice Who holds an operator DID. All zero if nobody ever did.
    function getOperatorHolding(string calldata operatorDid) external view returns (Holding memory);
}
