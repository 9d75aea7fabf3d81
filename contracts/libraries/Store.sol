// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentAttestations} from "../interfaces/IAgentAttestations.sol";
import {IAgentNames} from "../interfaces/IAgentNames.sol";
import {IAgentTrustRegistry} from "../interfaces/IAgentTrustRegistry.sol";
import {Seat} from "./Seat.sol";

// This file and Seat.sol are the storage format. An upgrade may append members to Agent, Dealings, Vote and Layout,
// and must move none.

uint256 constant SEAT_COUNT = 3;
uint256 constant MAX_CAPABILITIES = 32;
uint40 constant NEVER = type(uint40).max;

/// @dev All that the score and the level depend on, as of `updatedAt`, in two slots.
struct Standing {
    uint40 registeredAt;
    uint40 updatedAt;
    uint48 totalActions;
    uint48 successfulActions;
    int8 adjustment;
    uint8 score;
    IAgentTrustRegistry.AgentState state;
    IAgentTrustRegistry.AutonomyLevel level;
    bool revokedByController;
    bool revokedByReporter;
    uint24 removalsSeen;
    // Flipped by every commit: see `Edits.commit`.
    bool parity;
    uint32 verifications;
    uint32 passedVerifications;
    uint40 undelegatedSeconds;
    uint40 probationEndsAt;
    // The next three sum up the seats, so that most calls need not read them.
    uint40 nextExpiry;
    uint8 seatPoints;
    uint8 auditPoints;
    uint24 peerPoints;
    int24 ratingPoints;
}

/// @dev One attester's part of a running total.
struct Vote {
    bool cast;
    uint8 score;
    // The provider's serial or the reviewer's generation: it tells a vote from one under an earlier holder of the DID.
    uint32 tenure;
    // See `Epochs`. It outlasts the vote.
    uint16 stamp;
}

/// @dev One controller's peer review.
struct Review {
    // 24 bytes of the reviewer's id, which are zero for no review, and then the stamp: see `Epochs`.
    bytes26 reviewer;
    uint8 score;
    // The reviewer's generation.
    uint32 tenure;
}

/// @dev The epoch that an attester's signed word began, with the nonce key and the epoch that the signature had.
struct Epoch {
    uint32 epoch;
    uint192 key;
    uint32 epochUnderKey;
}

/// @dev What others have given to one holder of a DID.
struct Dealings {
    // Only version 1 put reviews here.
    mapping(bytes32 reviewerId => Vote) reviews;
    mapping(bytes32 providerId => Vote) ratings;
    mapping(uint32 validatorSerial => address controller) consents;
    mapping(address controller => Review) reviewsBy;
    mapping(bytes32 reviewerId => address controller) givers;
}

/// @dev The DID itself is not stored: every call that needs it is given it.
struct Agent {
    Standing standing;
    address controller;
    uint32 generation;
    uint32 operatorName;
    uint8 capabilityCount;
    IAgentNames.Proof proof;
    Seat[SEAT_COUNT] seats;
    address proposedController;
    uint32[MAX_CAPABILITIES] capabilityNames;
    mapping(uint32 generation => Dealings) dealings;
    // Zero until the DID changes hands: see `Reviews`.
    address firstController;
    // What the limit of 100 took off the adjustment because of attestations. It comes back as they go.
    uint8 surplus;
    // The part of the surplus that a penalty has made permanent: see `Scoring.countable`.
    uint32 forfeited;
    // Whether it is counted in `walletBars`.
    bool barsWallet;
}

struct Operator {
    address owner;
    uint32 generation;
    // New for each holder, so that it tells the present holder's agents from an earlier one's.
    uint32 name;
    IAgentNames.Proof proof;
}

struct Validator {
    address account;
    // Each listing gets a new serial, so that a DID listed again does not revive old attestations.
    uint32 serial;
    IAgentAttestations.ValidatorType validatorType;
    bool isHook;
}

library Store {
    /// @custom:storage-location erc7201:agent-trust-registry.storage.Registry
    struct Layout {
        // Every write reads `paused` and `removals`. Sharing a slot saves 2,100 gas over OpenZeppelin's Pausable.
        bool paused;
        uint24 removals;
        uint32 validatorCount;
        uint32 nameCount;
        mapping(bytes32 agentId => Agent) agents;
        mapping(bytes32 operatorId => Operator) operators;
        mapping(bytes32 validatorId => Validator) validators;
        mapping(uint32 validatorSerial => uint40 time) removedAt;
        // Capabilities repeat across agents, so each text is stored once.
        mapping(bytes32 textHash => uint32 name) nameOf;
        mapping(uint32 name => string text) textOf;
        // When version 2 began, or zero. What time did before then follows version 1's rules.
        uint40 rulesSince;
        // Version 3 changes none of these five.
        uint32 adminCount;
        uint32 epochCount;
        uint32 curatorEpoch;
        mapping(address account => bool) countedAdmins;
        mapping(address signer => Epoch) signerEpochs;
        mapping(bytes32 didHash => uint32 epoch) didEpochs;
        mapping(bytes32 attestationKey => Epoch) attestationEpochs;
        // Zero before version 3.
        uint8 version;
        uint32 acceptedAdminCount;
        mapping(address account => bool) acceptedAdmins;
        mapping(address signer => uint32 epoch) cancelEpochs;
        mapping(bytes32 walletId => uint32 records) walletBars;
        // Since version 3. A removed validator stays in it.
        mapping(address account => bytes32[] validatorIds) listings;
    }

    /// @dev Lies over the first slot of `Layout`, and adds a counter in its spare bytes. Every write has read that slot
    /// already, which saves an attestation 2,100 gas.
    struct FirstSlot {
        uint96 inLayout;
        uint32 epochsSinceVersion2;
    }

    // keccak256(abi.encode(uint256(keccak256("agent-trust-registry.storage.Registry")) - 1)) & ~bytes32(uint256(0xff))
    bytes32 private constant LOCATION = 0xa0d7adab592b218eb618e44bcbc9d11a4da75a4b8c766aebdb4c014b13627200;

    function root() internal pure returns (Layout storage store) {
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            store.slot := LOCATION
        }
    }

    function firstSlot() internal pure returns (FirstSlot storage first) {
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            first.slot := LOCATION
        }
    }

    function agent(bytes32 agentId) internal view returns (Agent storage) {
        return root().agents[agentId];
    }

    function dealings(bytes32 agentId) internal view returns (Dealings storage) {
        Agent storage record = agent(agentId);
        return record.dealings[record.generation];
    }

    function intern(string calldata text) internal returns (uint32 name, bool isNew) {
        Layout storage store = root();
        bytes32 textHash = keccak256(bytes(text));
        name = store.nameOf[textHash];
        if (name != 0) return (name, false);
        isNew = true;
        name = newName(text);
        store.nameOf[textHash] = name;
    }

    function newName(string calldata text) internal returns (uint32 name) {
        Layout storage store = root();
        name = ++store.nameCount;
        store.textOf[name] = text;
    }
}
